//! A strictly convex quadratic program, by the dual active set method of Goldfarb and Idnani (1983).
//!
//! The step is always `-H^-1 (g + sum(u a))` over the held limits, with normals `a` and multipliers
//! `u >= 0`. A violated limit is brought in by raising its `u` while the held ones stay met.

use super::vector::{add, dot, size_of_dot, times};
use arrayvec::ArrayVec;
use std::array::from_fn;

/// A normal depends on the held ones if less than this share of its square is left beside them.
const DEPENDENT: f64 = 1e-20;
/// The share of its terms by which rounding may violate a limit.
const ROUNDING: f64 = 1e-14;

/// `value + normal.step <= 0`, or `= 0`.
pub(super) struct Row<const N: usize> {
    pub normal: [f64; N],
    pub value: f64,
    pub tolerance: f64,
    pub is_equality: bool,
}

/// One side of variable `index`, or of row `index - N`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limit {
    pub index: usize,
    /// 1 for the upper side, -1 for the lower.
    pub sign: f64,
    pub multiplier: f64,
}

pub(super) type Held<const N: usize> = ArrayVec<Limit, N>;

pub(super) struct Program<'a, const N: usize> {
    /// `H^-1` and `g`.
    pub inverse: [[f64; N]; N],
    pub gradient: [f64; N],
    pub lower: [f64; N],
    pub upper: [f64; N],
    pub rows: &'a [Row<N>],
}

/// The part `q` of a normal that is orthogonal, under `H^-1`, to those before it.
struct Direction<const N: usize> {
    rest: [f64; N],
    /// `H^-1 q / square`: a move against it lowers this limit's excess by 1 and no earlier one's.
    shift: [f64; N],
    /// `q H^-1 q`; 0 for a dependent normal.
    square: f64,
    /// `q` is the normal plus these multiples of the earlier ones.
    shares: [f64; N],
}

type Basis<const N: usize> = ArrayVec<Direction<N>, N>;

impl<const N: usize> Program<'_, N> {
    /// The solution, from a guess at the limits that it holds. `None` if none was found.
    pub(super) fn solve(&self, held: &mut Held<N>) -> Option<[f64; N]> {
        let mut basis = Basis::new();
        let mut step = loop {
            match self.hold(held, &mut basis) {
                Ok(step) => break step,
                Err(wrong) => held.remove(wrong),
            };
        };
        for _ in 0..4 * N + self.rows.len() {
            let Some(entering) = self.most_violated(&step, held) else {
                return Some(step);
            };
            self.bring_in(entering, &mut step, held, &mut basis)?;
        }
        None
    }

    #[inline(always)]
    fn normal(&self, Limit { index, sign, .. }: Limit) -> [f64; N] {
        match index.checked_sub(N) {
            Some(row) => self.rows[row].normal.map(|entry| sign * entry),
            None => from_fn(|i| if i == index { sign } else { 0.0 }),
        }
    }

    #[inline(always)]
    fn excess(&self, Limit { index, sign, .. }: Limit, step: &[f64; N]) -> f64 {
        match index.checked_sub(N) {
            Some(row) => sign * (self.rows[row].value + dot(&self.rows[row].normal, step)),
            None if sign > 0.0 => step[index] - self.upper[index],
            None => self.lower[index] - step[index],
        }
    }

    #[inline(always)]
    fn direction(&self, limit: Limit, basis: &Basis<N>) -> Direction<N> {
        let (mut rest, mut shares, mut removed) = (self.normal(limit), [0.0; N], 0.0);
        for (k, earlier) in basis.iter().enumerate() {
            let along = dot(&earlier.shift, &rest);
            add(&mut rest, -along, &earlier.rest);
            add(&mut shares, -along, &earlier.shares);
            shares[k] -= along;
            removed += along * along * earlier.square;
        }
        let shift = times(&self.inverse, &rest);
        match dot(&rest, &shift) {
            square if square > DEPENDENT * removed && !basis.is_full() => {
                Direction { rest, shift: shift.map(|entry| entry / square), square, shares }
            }
            _ => Direction { rest, shift: [0.0; N], square: 0.0, shares },
        }
    }

    /// The step that meets all these limits, or the place of one that cannot be held. It corrects
    /// their multipliers, so that a good guess loses no digits where `H` is small.
    fn hold(&self, held: &mut Held<N>, basis: &mut Basis<N>) -> Result<[f64; N], usize> {
        let mut pull = self.gradient.map(|slope| -slope);
        held.iter().for_each(|&limit| add(&mut pull, -limit.multiplier, &self.normal(limit)));
        let mut step = times(&self.inverse, &pull);
        basis.clear();
        for place in 0..held.len() {
            let direction = self.direction(held[place], basis);
            if direction.square == 0.0 {
                return Err(place);
            }
            let excess = self.excess(held[place], &step);
            add(&mut step, -excess, &direction.shift);
            held[place].multiplier += excess / direction.square;
            follow(&mut held[..place], excess / direction.square, &direction);
            basis.push(direction);
        }
        held.iter().position(|limit| limit.multiplier < 0.0).map_or(Ok(step), Err)
    }

    /// The limit with the largest excess against the size of its terms.
    fn most_violated(&self, step: &[f64; N], held: &Held<N>) -> Option<Limit> {
        let (mut worst, mut most) = (None, ROUNDING);
        let mut weigh = |index: usize, sign: f64, excess: f64, size: f64| {
            if excess > most * size && held.iter().all(|limit| limit.index != index) {
                (worst, most) = (Some(Limit { index, sign, multiplier: 0.0 }), excess / size);
            }
        };
        for (i, &step) in step.iter().enumerate() {
            let (sign, bound) =
                if step > self.upper[i] { (1.0, self.upper[i]) } else { (-1.0, self.lower[i]) };
            weigh(i, sign, sign * (step - bound), step.abs() + bound.abs());
        }
        for (j, row) in self.rows.iter().enumerate() {
            let value = row.value + dot(&row.normal, step);
            let sign = if row.is_equality && value < 0.0 { -1.0 } else { 1.0 };
            let excess = sign * value - 0.5 * row.tolerance;
            if excess > 0.0 {
                weigh(N + j, sign, excess, row.value.abs() + size_of_dot(&row.normal, step));
            }
        }
        worst
    }

    /// Raises a limit's multiplier until it is met, and drops those whose own fall to 0 on the way.
    fn bring_in(
        &self,
        mut entering: Limit,
        step: &mut [f64; N],
        held: &mut Held<N>,
        basis: &mut Basis<N>,
    ) -> Option<()> {
        loop {
            let direction = self.direction(entering, basis);
            let (mut rise, mut leaving) =
                (self.excess(entering, step).abs() / direction.square, None);
            for (place, (limit, share)) in held.iter().zip(direction.shares).enumerate() {
                if share < 0.0 && limit.multiplier < -share * rise {
                    (rise, leaving) = (limit.multiplier / -share, Some(place));
                }
            }
            // Nothing gives way, so the limits contradict each other.
            if !rise.is_finite() {
                return None;
            }
            add(step, -rise * direction.square, &direction.shift);
            entering.multiplier += rise;
            follow(held, rise, &direction);
            let Some(place) = leaving else {
                held.push(entering);
                basis.push(direction);
                return Some(());
            };
            held.remove(place);
            basis.truncate(place);
            for &limit in &held[place..] {
                basis.push(self.direction(limit, basis));
            }
        }
    }
}

/// Keeps the held limits met while the multiplier of the direction's own rises by `rise`.
fn follow<const N: usize>(held: &mut [Limit], rise: f64, direction: &Direction<N>) {
    for (limit, share) in held.iter_mut().zip(direction.shares) {
        limit.multiplier += rise * share;
    }
}
