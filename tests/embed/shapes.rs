//! The short steps of problems that may be shapes.

use crate::driver;
use saoi::{Outcome, Request};
use saoi_problems::{Dual, Problem};

/// Each of 24 coordinates has its minimum at 0.6, in ripples of this `height` and a period of 0.05. A row holds their mean below 0.7.
pub fn rippled(height: f64) -> Problem {
    let formula = move |x: &[Dual]| {
        let ripple = |d: Dual| height * (1.0 - (d * 40.0 * std::f64::consts::PI).cos());
        let f = x.iter().map(|&x| (x - 0.6).squared() + ripple(x - 0.6)).sum::<Dual>() + 1.0;
        (f, vec![x.iter().copied().sum::<Dual>() / 24.0 - 0.7])
    };
    let start = Vec::from_iter((0..24).map(|i| 1.9 - 0.07 * f64::from(i)));
    Problem::from_formula("rippled", &start, formula).with_box(-1.0, 2.0).with_best(1.0)
}

/// The largest move of each step, as a share of the range. The objective must end below `most`.
fn moves(problem: &Problem, most: f64) -> Vec<f64> {
    let (mut optimizer, mut moves) = (driver::optimizer(problem, ""), Vec::new());
    while driver::answer(&mut optimizer, problem) {
        if driver::ask(&mut optimizer) == Request::Values
            && let Some(iterate) = optimizer.iterate()
        {
            let steps = optimizer.x().iter().zip(iterate.x).map(|(to, from)| (to - from).abs());
            moves.push(steps.fold(0.0, f64::max) / 3.0);
        }
    }
    // Each ripple is a local minimum, but those near the bottom of the bowl are nearly as low.
    let (objective, outcome) = (optimizer.solution().unwrap().objective, optimizer.outcome());
    assert!(outcome == Some(Outcome::Converged) && objective < most, "{objective}, {outcome:?}");
    moves
}

#[test]
fn a_rough_problem_keeps_to_short_steps_and_then_converges() {
    let moves = moves(&rippled(2e-3), 1.3);
    for (step, largest) in moves[..8].iter().enumerate() {
        assert!(*largest <= 0.02 * 1.2_f64.powi(step as i32) + 1e-12, "{moves:?}");
    }
}

#[test]
fn a_smooth_problem_pays_one_short_step() {
    let moves = moves(&rippled(0.0), 1.0 + 1e-6);
    assert!(moves[0] <= 0.02 + 1e-12 && moves[1] > 0.1 && moves.len() <= 6, "{moves:?}");
}
