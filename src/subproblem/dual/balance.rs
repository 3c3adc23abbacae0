//! Minimises the Lagrangian of convex power models in each variable of a tile.
//!
//! It is least where its rising slopes `P` balance its falling ones `N`. Newton's method on
//! `ln(P / N)` in `ln x'` finds that in one step if either side has one power, and otherwise in a
//! few. Linear against reciprocal terms need none: `x' = x sqrt(N / P)`.

use crate::kernel::*;
use crate::problem::powers::{ConvexPowers, Terms};
use pulp::Simd;
use std::ops::Range;

/// The slopes balance to this share, which is well within the accuracy of a row.
const BALANCE: f64 = 1e-12;
const MOST_STEPS: usize = 20;
/// The scratch arrays that a [`Balance`] takes.
pub(super) const ARRAYS: usize = 8;

/// A tile of the models at given multipliers.
#[derive(Clone)]
pub(super) struct Lagrangian<'a> {
    pub models: &'a dyn ConvexPowers,
    pub multipliers: &'a [f64],
    pub range: Range<usize>,
    /// The tile's `x`, the two ends of its box, and `1 / w`.
    pub arrays: [&'a [f64]; 4],
}

impl Lagrangian<'_> {
    /// A function's terms and weight. The objective comes last, so that each row has its own number.
    #[inline(always)]
    pub(super) fn function(&self, place: usize) -> (Terms<'_>, f64) {
        let terms = self.models.terms((place + 1) % (self.multipliers.len() + 1), &self.range);
        (terms, self.multipliers.get(place).copied().unwrap_or(1.0))
    }

    /// The places of the functions that have a weight.
    #[inline(always)]
    fn places(&self) -> impl Iterator<Item = usize> {
        (0..=self.multipliers.len()).filter(|&place| self.multipliers.get(place) != Some(&0.0))
    }
}

/// The work space of one tile, with one number for each variable.
pub(super) struct Balance<'a> {
    pub step: &'a mut [f64],
    /// `1 / x'`, and `ln(x'/x)` if any power calls for it.
    pub inverse: &'a mut [f64],
    pub log: &'a mut [f64],
    /// `P` and `N`, and the sizes of their derivatives by `ln x'`.
    pub sides: [&'a mut [f64]; 2],
    pub rates: [&'a mut [f64]; 2],
    /// The quadratic terms' curvature, and the part of it that makes up the floor.
    curvature: &'a mut [f64],
    pub added: &'a mut [f64],
}

impl<'a> Balance<'a> {
    #[inline(always)]
    pub(super) fn new(step: &'a mut [f64], scratch: &mut Scratch<'a>) -> Self {
        let [inverse, log, rising, falling, rise, fall, curvature, added] =
            [(); ARRAYS].map(|()| scratch.take());
        Self { step, inverse, log, sides: [rising, falling], rates: [rise, fall], curvature, added }
    }

    /// Sets the step, and says whether it is the minimum. Leaves the `(x'/x)^q` of each function that
    /// has a weight and is not reciprocal in the array of its place.
    #[inline(always)]
    pub(super) fn find<S: Simd>(
        &mut self,
        simd: S,
        of: &Lagrangian<'_>,
        growths: &mut Scratch<'_>,
    ) -> bool {
        let are_reciprocal = (0..=of.multipliers.len()).all(|k| of.function(k).0.is_reciprocal);
        self.step.fill(0.0);
        self.log.fill(0.0);
        self.add_powers(simd, of, false, growths);
        let has_quadratic = self.add_curvature(simd, of);
        if are_reciprocal && !has_quadratic {
            self.take_root(simd, of);
            return true;
        }
        for count in 0..MOST_STEPS {
            // The test is also what adds the quadratic terms.
            if (count > 0 || has_quadratic) && self.is_level(simd, of) {
                return true;
            }
            self.take_newton_step(simd, of, !are_reciprocal);
            self.add_powers(simd, of, true, growths);
        }
        self.is_level(simd, of)
    }

    /// Sets the sides and rates of the powers, at the step if it `has_moved`.
    #[inline(always)]
    fn add_powers<S: Simd>(
        &mut self,
        simd: S,
        of: &Lagrangian<'_>,
        has_moved: bool,
        growths: &mut Scratch<'_>,
    ) {
        let ([rising, falling], [rise, fall], x) = (&mut self.sides, &mut self.rates, of.arrays[0]);
        [&mut *rising, falling, rise, fall].into_iter().for_each(|array| array.fill(0.0));
        for place in of.places() {
            let ((terms, weight), growth) = (of.function(place), growths.array(place));
            if terms.excess.is_empty() {
                each_entry!(simd, terms.span, |at| {
                    let slope = at.entry(terms.gradient) * weight;
                    at.set(rising, at.get(rising) + slope.at_least(0.0));
                    at.set(falling, at.get(falling) - slope.at_most(0.0));
                });
                continue;
            }
            if terms.is_reciprocal && has_moved {
                each_entry!(simd, terms.span, |at| {
                    let (q, ratio) = (at.entry(terms.excess), at.get(x) * at.get(self.inverse));
                    at.set(growth, q.if_below(0.0, ratio * ratio, 1.0));
                });
            } else if has_moved {
                each_entry!(simd, terms.span, |at| at
                    .set(growth, exp(at.entry(terms.excess) * at.get(self.log))));
            } else if !terms.is_reciprocal {
                growth.fill(1.0);
            }
            let growth = if has_moved { &*growth } else { &[] };
            each_entry!(simd, terms.span, |at| {
                let q = at.entry(terms.excess);
                let slope = at.entry(terms.gradient) * weight * at.get_or(growth, 1.0);
                let (up, down) = (slope.at_least(0.0), slope.at_most(0.0));
                at.set(rising, at.get(rising) + up);
                at.set(falling, at.get(falling) - down);
                at.set(rise, up.fma(q, at.get(rise)));
                at.set(fall, down.fma(q, at.get(fall)));
            });
        }
    }

    /// Sets the curvature, which with that of the powers at `x` is at least the floor, and says
    /// whether there is any.
    #[inline(always)]
    fn add_curvature<S: Simd>(&mut self, simd: S, of: &Lagrangian<'_>) -> bool {
        let ([x, .., inverse_size], floor) = (of.arrays, of.models.floor());
        self.curvature.fill(0.0);
        for (terms, weight) in of.places().map(|place| of.function(place)) {
            if !terms.quadratic.is_empty() {
                each_entry!(simd, terms.span, |at| at.set(
                    self.curvature,
                    at.entry(terms.quadratic).fma(weight, at.get(self.curvature))
                ));
            }
        }
        let mut largest = Largest::new(simd);
        each_variable!(simd, of.range, |at| {
            let (inverse, c) = (at.get(x).recip(), at.get(self.curvature));
            let own = (at.get(self.rates[0]) + at.get(self.rates[1])).fma(inverse, c);
            let added = (at.get(inverse_size) * at.get(inverse_size) * floor - own).at_least(0.0);
            at.set(self.inverse, inverse);
            at.set(self.added, added);
            at.set(self.curvature, c + added);
            largest.take(c + added);
        });
        largest.total() > 0.0
    }

    /// The floor has been met without help, so `N` is positive.
    #[inline(always)]
    fn take_root<S: Simd>(&mut self, simd: S, of: &Lagrangian<'_>) {
        let [x, lower, upper, _] = of.arrays;
        each_variable!(simd, of.range, |at| {
            let (x, ratio) = (at.get(x), at.get(self.sides[1]) / at.get(self.sides[0]));
            let s = x.fma(ratio.sqrt(), -x).at_least(at.get(lower)).at_most(at.get(upper));
            let inverse = (x + s).recip();
            at.set(self.step, s);
            at.set(self.inverse, inverse);
            at.set(self.rates[1], at.get(self.rates[1]) * (x * inverse) * (x * inverse));
        });
    }

    /// Adds the quadratic terms to the sides, and says whether all variables are at their minimum.
    #[inline(always)]
    fn is_level<S: Simd>(&mut self, simd: S, of: &Lagrangian<'_>) -> bool {
        let ([x, lower, upper, _], [rising, falling]) = (of.arrays, &mut self.sides);
        let mut excess = Largest::new(simd);
        each_variable!(simd, of.range, |at| {
            // The slope `c s` rises by `c x'` and falls by `c x`.
            let (x, s, c) = (at.get(x), at.get(self.step), at.get(self.curvature));
            let (up, down) = (c.fma(x + s, at.get(rising)), c.fma(x, at.get(falling)));
            at.set(rising, up);
            at.set(falling, down);
            at.set(self.rates[0], c.fma(x + s, at.get(self.rates[0])));
            let room = up.if_above(down, s - at.get(lower), at.get(upper) - s);
            excess.take(room.if_above(0.0, (up - down).abs() - (up + down) * BALANCE, 0.0));
        });
        excess.total() <= 0.0
    }

    /// Several loops, since one chain of divisions and series would leave the processor waiting.
    #[inline(always)]
    fn take_newton_step<S: Simd>(&mut self, simd: S, of: &Lagrangian<'_>, needs_log: bool) {
        let ([x, lower, upper, _], [ratio, length]) = (of.arrays, &mut self.sides);
        each_variable!(simd, of.range, |at| {
            let (up, down) = (at.get(ratio).at_least(1e-150), at.get(length).at_least(1e-150));
            at.set(ratio, down / up);
            let rate = at.get(self.rates[0]).fma(at.get(ratio), at.get(self.rates[1]));
            at.set(length, down / rate.at_least(down * 1e-30));
        });
        each_variable!(simd, of.range, |at| at.set(length, ln(at.get(ratio)) * at.get(length)));
        let mut cut = Largest::new(simd);
        each_variable!(simd, of.range, |at| {
            let x = at.get(x);
            let free = (x + at.get(self.step)).fma(exp(at.get(length)), -x);
            let s = free.at_least(at.get(lower)).at_most(at.get(upper));
            cut.take((s - free).abs());
            at.set(self.step, s);
            at.set(self.inverse, (x + s).recip());
            at.set(self.log, at.get(self.log) + at.get(length));
        });
        if needs_log && cut.total() > 0.0 {
            each_variable!(simd, of.range, |at| at
                .set(self.log, -ln(at.get(x) * at.get(self.inverse))));
        }
    }
}
