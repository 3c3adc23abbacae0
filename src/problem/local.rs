//! Local constraints, of which only a weighted sum of the gradients can be had.
//!
//! The rest of the optimizer sees one constraint for each group, after the ordinary ones. Its value
//! is the group's largest violation, and its gradient `sum(w_j grad c_j)` with `sum |w_j| = 1`.

use super::Bounds;
use crate::kernel::*;
use std::ops::Range;

/// In a distributed run, the constraints are this rank's and the groups are those of all.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct LocalGroups {
    ordinary: usize,
    counts: Vec<usize>,
    /// Empty for the limits of `c <= 0`, which then cost no time.
    lower: Vec<f64>,
    upper: Vec<f64>,
}

/// One group, with its place among the rows, and those of its constraints among the local ones.
#[derive(Debug, Clone)]
pub(crate) struct Group<'a> {
    pub row: usize,
    pub members: Range<usize>,
    all: &'a LocalGroups,
}

/// The limits of the constraints of one tile.
#[derive(Clone, Copy)]
pub(crate) struct LimitTile<'a>(&'a [f64], &'a [f64]);

impl LimitTile<'_> {
    #[inline(always)]
    pub(crate) fn at<C: Cursor<Number: Real>>(self, at: C) -> [C::Number; 2] {
        [at.get_or(self.0, f64::NEG_INFINITY), at.get_or(self.1, 0.0)]
    }

    /// How far the value `c` is beyond its limits: above 0 at the upper one, and below at the lower.
    #[inline(always)]
    pub(crate) fn excess<C: Cursor<Number: Real>>(self, at: C, c: C::Number) -> C::Number {
        let [lower, upper] = self.at(at);
        c - c.at_least(lower).at_most(upper)
    }

    /// Its distance to the nearer limit, which is below 0 if it is violated.
    #[inline(always)]
    pub(crate) fn slack<C: Cursor<Number: Real>>(self, at: C, c: C::Number) -> C::Number {
        let [lower, upper] = self.at(at);
        (upper - c).at_most(c - lower)
    }
}

impl<'a> Group<'a> {
    /// Its part of an array with a number for each local constraint.
    pub(crate) fn of<'b>(&self, local: &'b [f64]) -> &'b [f64] {
        part(local, &self.members)
    }

    /// Its part of the constraints as they are told.
    pub(crate) fn values<'b>(&self, told: &'b [f64]) -> &'b [f64] {
        self.of(&told[self.all.ordinary..])
    }

    pub(crate) fn pass(&self) -> Pass<'static> {
        Pass::variables(self.members.len())
    }

    #[inline(always)]
    pub(crate) fn limits(&self, tile: &Range<usize>) -> LimitTile<'a> {
        LimitTile(part(self.of(&self.all.lower), tile), part(self.of(&self.all.upper), tile))
    }

    /// The largest violation at these `told` constraints, and the count of those within `margin` of a limit or beyond.
    pub(crate) fn survey(&self, team: &mut Team, told: &[f64], margin: f64) -> (f64, u64) {
        let values = self.values(told);
        let totals = pass!(team, self.pass().sums(1).maxima(1), |simd, tile| {
            let (values, limits) = (part(values, &tile.range), self.limits(&tile.range));
            let (mut active, mut violation) = (Sum::new(simd), Largest::new(simd));
            each_variable!(simd, tile.range, |at| {
                let slack = limits.slack(at, at.get(values));
                active.take(slack.if_below(margin, 1.0, 0.0));
                violation.take(-slack);
            });
            active.join(&mut tile.totals[0]);
            violation.join(&mut tile.totals[1]);
        });
        (totals[1], totals[0] as u64)
    }

    /// Scales its part of the `weights` to `sum |w| = 1`, unless all are 0, and gives that sum as it was.
    pub(crate) fn normalise(&self, team: &mut Team, weights: &mut [f64]) -> f64 {
        let own = self.of(weights);
        let total = pass!(team, self.pass().sums(1), |simd, tile| {
            let (weights, mut total) = (part(own, &tile.range), Sum::new(simd));
            each_variable!(simd, tile.range, |at| total.take(at.get(weights).abs()));
            total.join(&mut tile.totals[0]);
        })[0];
        self.divide(team, weights, total)
    }

    /// As `normalise`, where the `total` is known.
    pub(crate) fn divide(&self, team: &mut Team, weights: &mut [f64], total: f64) -> f64 {
        let factor = if total.is_normal() { total.recip() } else { 0.0 };
        pass!(team, self.pass().writing([&mut weights[self.members.clone()]]), |simd, tile| {
            let [weights] = tile.out;
            each_variable!(simd, tile.range, |at| at.set(weights, at.get(weights) * factor));
        });
        if total.is_normal() { total } else { 0.0 }
    }

    /// Weighs each constraint by its violation, as a quadratic penalty does.
    pub(crate) fn weigh_by_violation(&self, team: &mut Team, told: &[f64], weights: &mut [f64]) {
        let values = self.values(told);
        pass!(team, self.pass().writing([&mut weights[self.members.clone()]]), |simd, tile| {
            let (values, limits) = (part(values, &tile.range), self.limits(&tile.range));
            let [weights] = tile.out;
            each_variable!(simd, tile.range, |at| {
                at.set(weights, limits.excess(at, at.get(values)));
            });
        });
        self.normalise(team, weights);
    }
}

impl LocalGroups {
    /// Takes the last constraints out of the `limits` of all, and puts one for each group in their place.
    pub(crate) fn split_off(limits: &mut Bounds, counts: &[usize]) -> Self {
        let ordinary = limits.lower.len() - counts.iter().sum::<usize>();
        let side = |all: &mut Vec<f64>, usual: f64| {
            let own = Some(&all[ordinary..]).filter(|own| own.iter().any(|&limit| limit != usual));
            let own = own.unwrap_or_default().to_vec();
            all.truncate(ordinary);
            all.resize(ordinary + counts.len(), usual);
            own
        };
        let (lower, upper) =
            (side(&mut limits.lower, f64::NEG_INFINITY), side(&mut limits.upper, 0.0));
        match counts.is_empty() {
            true => Self::default(),
            false => Self { ordinary, counts: counts.to_vec(), lower, upper },
        }
    }

    /// The inverse of [`split_off`](Self::split_off).
    pub(crate) fn append_to(&self, limits: &mut Bounds) {
        let first = limits.lower.len() - self.counts.len();
        for (all, own, usual) in [
            (&mut limits.lower, &self.lower, f64::NEG_INFINITY),
            (&mut limits.upper, &self.upper, 0.0),
        ] {
            all.truncate(first);
            all.extend(own);
            all.resize(first + self.len(), usual);
        }
    }

    /// The lower and upper limits as they are kept.
    pub(crate) fn limits(&self) -> [&[f64]; 2] {
        [&self.lower, &self.upper]
    }

    /// `None` if they do not fit a problem of so many `rows`, as those of a checkpoint may not.
    pub(crate) fn from_parts(
        rows: usize,
        counts: Vec<usize>,
        [lower, upper]: [Vec<f64>; 2],
    ) -> Option<Self> {
        let ordinary = if counts.is_empty() { 0 } else { rows.checked_sub(counts.len())? };
        let len = counts.iter().try_fold(0usize, |sum, &count| sum.checked_add(count))?;
        let fits = |side: &[f64]| [0, len].contains(&side.len());
        (len < 1 << 40 && fits(&lower) && fits(&upper)).then_some(Self {
            ordinary,
            counts,
            lower,
            upper,
        })
    }

    pub(crate) fn counts(&self) -> &[usize] {
        &self.counts
    }

    /// Whether there are no groups.
    pub(crate) fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// The number of local constraints.
    pub(crate) fn len(&self) -> usize {
        self.counts.iter().sum()
    }

    /// The rows that stand for the groups.
    pub(crate) fn rows(&self) -> Range<usize> {
        self.ordinary..self.ordinary + self.counts.len()
    }

    pub(crate) fn equalities(&self) -> usize {
        let is_equality = |&(j, lower): &(usize, &f64)| lower == self.upper.get(j).unwrap_or(&0.0);
        self.lower.iter().enumerate().filter(is_equality).count()
    }

    pub(crate) fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        self.counts.iter().zip(self.rows()).scan(0, |end, (count, row)| {
            *end += count;
            Some(Group { row, members: *end - count..*end, all: self })
        })
    }

    /// Turns the multipliers of the ordinary constraints and the groups into one for each constraint.
    pub(crate) fn spread(&self, multipliers: &mut Vec<f64>, weights: &[f64]) {
        let of_groups = multipliers.split_off(multipliers.len() - self.counts.len());
        let len = multipliers.len() + self.len();
        for (group, total) in self.groups().zip(of_groups) {
            multipliers.extend(group.of(weights).iter().map(|weight| total * weight));
        }
        multipliers.resize(len, 0.0);
    }
}
