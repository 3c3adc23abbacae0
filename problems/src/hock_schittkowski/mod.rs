//! Problems from Hock and Schittkowski (1981), under their numbers.
//!
//! Their inequalities are `g >= 0`; ours are negated. A start outside the bounds is moved onto them.

mod applied;
mod equalities;
mod inequalities;

use crate::Problem;

const INF: f64 = f64::INFINITY;

pub(crate) fn all() -> Vec<Problem> {
    [inequalities::all(), equalities::all(), applied::all()].concat()
}
