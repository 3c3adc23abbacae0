//! A run keeps to its limits, and makes the most of them.

use crate::support::*;
use saoi::{Notice, Outcome, Role};
use saoi_problems::{Problem, cant5, twobar};

/// The analyses that were no differences of a gradient.
fn counted(record: &Record) -> usize {
    let counts = |notice: &&Notice| matches!(notice, Notice::Analysis(point) if point.role != Role::Difference);
    record.notices.iter().filter(counts).count()
}

/// The two-bar truss, whose values are spoilt by a function of a number that looks random.
fn spoilt(spoil: fn(f64, f64) -> f64) -> Problem {
    let (exact, slopes, bounds) = (twobar(), twobar(), twobar());
    let values = move |x: &[f64], c: &mut [f64]| {
        spoil(exact.values(x, c), (1e13 * x[0] + 3e12 * x[1]).sin())
    };
    let gradients =
        move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| slopes.gradients(x, gf, jacobian);
    Problem::new("spoilt", bounds.start.clone(), 2, values, gradients)
        .with_bounds(&bounds.lower, &bounds.upper)
}

#[test]
fn every_analysis_but_a_difference_counts_against_max_evaluations() {
    let noisy = || spoilt(|f, draw| f * (1.0 + 1e-3 * draw));
    let rounded = spoilt(|f, _| (1e4 * f).round() / 1e4);
    let failing =
        spoilt(|f, draw| if draw > 0.2 && (f - 1.677).abs() > 0.01 { f64::NAN } else { f });
    let mut has_probed = false;
    for problem in [noisy(), rounded, failing] {
        for options in ["", "finite_diff=true", "preset=legacy", "preset=gcmma"] {
            for most in 1..25 {
                let record = solve(&problem, &format!("{options} max_evaluations={most}"));
                let spent = counted(&record);
                let is_kept =
                    if record.outcome() == Outcome::Limit { spent == most } else { spent <= most };
                assert!(is_kept, "{options}: {spent} for {most}; {}", record.message());
                let is_noise = |notice: &Notice| matches!(notice, Notice::Analysis(point) if point.role == Role::Noise);
                has_probed |= record.notices.iter().any(is_noise);
            }
        }
    }
    assert!(has_probed);
}

/// A linear objective within one curved and coupled row, which the iterates approach from outside.
fn curved() -> Problem {
    let problem = Problem::from_formula("curved", &[0.05; 12], |x| {
        let mut objective = -x[0];
        let mut row = x[0].squared() - 1.0;
        for i in 1..12 {
            objective += -x[i] / (1.0 + i as f64);
            row = row + (x[i] - x[i - 1].squared()).squared() * i as f64 + (x[i] * x[0]).squared();
        }
        (objective, vec![row])
    });
    problem.with_box(-2.0, 2.0)
}

#[test]
fn a_run_that_is_cut_short_returns_a_feasible_point_beside_its_iterate() {
    let mut landings = 0;
    for (problem, preset) in [(curved(), "auto"), (curved(), "mma"), (cant5(), "auto")] {
        for limit in
            ["max_evaluations", "outermax"].into_iter().take(if preset == "auto" { 2 } else { 1 })
        {
            for most in 8..20 {
                let record = solve(&problem, &format!("preset={preset} {limit}={most}"));
                let (result, iterate) =
                    (record.optimizer.solution().unwrap(), record.optimizer.iterate().unwrap());
                if record.outcome() == Outcome::Limit && (1e-5..0.05).contains(&iterate.violation) {
                    landings += 1;
                    let excess = (result.objective - iterate.objective) / iterate.objective.abs();
                    assert!(
                        result.violation <= 1e-5 && excess < 0.03,
                        "{preset} {limit}={most}: {result:?} {iterate:?}"
                    );
                }
            }
        }
    }
    assert!(landings >= 8, "{landings}");
}

#[test]
fn a_landing_leaves_the_method_as_it_was() {
    let problem = curved();
    let whole = solve(&problem, "");
    for most in 8..14 {
        let mut optimizer = solve(&problem, &format!("max_evaluations={most}")).optimizer;
        optimizer.set_option("max_evaluations", "1000").unwrap();
        assert_eq!(finish(optimizer, &problem).optimizer.iterate(), whole.optimizer.iterate());
    }
}
