//! Linear finite element analysis of a truss in `D` dimensions.

use crate::Dual;
use crate::banded::Banded;
use crate::dual::sum_of_squares;

/// A node, counted from 1 as in the literature, and the force on it.
pub(super) type Load<const D: usize> = (usize, [f64; D]);

struct Bar<const D: usize> {
    /// Counted from 0.
    ends: [usize; 2],
    area: Dual,
    length: Dual,
    direction: [Dual; D],
}

pub(super) struct Truss<const D: usize> {
    bars: Vec<Bar<D>>,
    modulus: f64,
    /// For each node and axis, the number of its unknown displacement; `None` at a support.
    unknowns: Vec<[Option<usize>; D]>,
}

pub(super) struct Response {
    /// One for each unknown, in the order of the nodes.
    pub displacements: Vec<Dual>,
    /// One for each bar, positive in tension.
    pub stresses: Vec<Dual>,
}

impl<const D: usize> Truss<D> {
    /// Each bar is its two nodes and its area. `is_held(node, axis)` gives the supports.
    pub fn new(
        nodes: &[[impl Into<Dual> + Copy; D]],
        bars: impl IntoIterator<Item = ([usize; 2], Dual)>,
        modulus: f64,
        is_held: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let bar = |(ends, area): ([usize; 2], Dual)| {
            let ends = ends.map(|node| node - 1);
            let [from, to] = ends.map(|node| nodes[node].map(Into::into));
            let span: [Dual; D] = std::array::from_fn(|axis| to[axis] - from[axis]);
            let length = sum_of_squares(&span).sqrt();
            Bar { ends, area, length, direction: span.map(|s| s / length) }
        };
        let mut numbers = 0..;
        let unknowns = (1..=nodes.len())
            .map(|node| {
                std::array::from_fn(|axis| if is_held(node, axis) { None } else { numbers.next() })
            })
            .collect();
        Self { bars: bars.into_iter().map(bar).collect(), modulus, unknowns }
    }

    pub fn volume(&self) -> Dual {
        self.bars.iter().map(|bar| bar.area * bar.length).sum()
    }

    /// For each bar, `A / L^2`, to which its Euler buckling stress is proportional.
    pub fn stockiness(&self) -> impl Iterator<Item = Dual> {
        self.bars.iter().map(|bar| bar.area / bar.length.squared())
    }

    /// The unknowns that stretch a bar, and by how much each does.
    fn stretching(&self, bar: &Bar<D>) -> Vec<(usize, Dual)> {
        let at_end = |end: usize, sign: f64| {
            let axes = self.unknowns[bar.ends[end]].into_iter().zip(bar.direction);
            axes.filter_map(move |(unknown, cosine)| Some((unknown?, sign * cosine)))
        };
        at_end(0, -1.0).chain(at_end(1, 1.0)).collect()
    }

    fn size(&self) -> usize {
        self.unknowns.iter().flatten().flatten().count()
    }

    pub fn forces(&self, loads: &[Load<D>]) -> Vec<Dual> {
        let mut forces = vec![Dual::default(); self.size()];
        for &(node, force) in loads {
            for (unknown, force) in self.unknowns[node - 1].into_iter().zip(force) {
                unknown.into_iter().for_each(|k| forces[k] += force.into());
            }
        }
        forces
    }

    pub fn stresses(&self, displacements: &[Dual]) -> Vec<Dual> {
        let stress = |bar: &Bar<D>| {
            let terms = self.stretching(bar).into_iter().map(|(k, share)| share * displacements[k]);
            self.modulus * terms.sum::<Dual>() / bar.length
        };
        self.bars.iter().map(stress).collect()
    }

    /// The part of the loads that these stresses do not balance.
    pub fn unbalanced(&self, loads: &[Load<D>], stresses: &[Dual]) -> Vec<Dual> {
        let mut forces = self.forces(loads);
        for (bar, &stress) in self.bars.iter().zip(stresses) {
            self.stretching(bar)
                .into_iter()
                .for_each(|(k, share)| forces[k] -= share * stress * bar.area);
        }
        forces
    }

    /// The response to each load case.
    pub fn analyse<const CASES: usize>(&self, cases: [&[Load<D>]; CASES]) -> [Response; CASES] {
        let mut matrix = Banded::zero(self.size(), self.size() - 1);
        for bar in &self.bars {
            let (stretching, stiffness) =
                (self.stretching(bar), self.modulus * bar.area / bar.length);
            for &(row, a) in &stretching {
                stretching
                    .iter()
                    .for_each(|&(column, b)| matrix.add(row, column, stiffness * a * b));
            }
        }
        let factors = matrix.factor();
        cases.map(|loads| {
            let displacements = factors.solve(self.forces(loads));
            Response { stresses: self.stresses(&displacements), displacements }
        })
    }
}

/// Two rows for each value, which keep it within `±limit`.
pub(super) fn within(values: &[Dual], limit: f64) -> Vec<Dual> {
    values.iter().flat_map(|&value| [value / limit - 1.0, -value / limit - 1.0]).collect()
}
