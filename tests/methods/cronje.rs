//! The limited-memory Hessian and the PACBB dual solver.

use crate::support::solve;
use saoi::{Notice, Outcome};
use saoi_problems::*;

#[test]
fn the_memoryless_hessian_needs_no_more_iterations_than_cronjes() {
    for (problem, most) in [(ccsa1(200), 74), (ccsa2(200), 80)] {
        // Cronje's runs of the ccsa problems stop at the first step below 5e-4.
        let record = solve(&problem, "preset=legacy QPform_H=0 xtol=5e-4");
        assert!(record.outcome().is_success() && record.hits(&problem), "{}", record.message());
        let count = record.optimizer.iteration().unwrap().number;
        assert!(count <= most, "{problem:?}: {count}");
    }
}

#[test]
fn from_the_scaled_identity_twobar_takes_the_iterates_of_table_3_2() {
    let ours = solve(&twobar(), "preset=legacy hessian=lbfgs lbfgs_start=scaled").iterations();
    for (at, objective) in ours.iter().zip([
        1.6770510, 1.4043183, 1.4255354, 1.4790102, 1.5083294, 1.5082815, 1.5086523, 1.5086524,
    ]) {
        assert!((at.objective - objective).abs() < 1e-6, "{at:?} for {objective}");
    }
}

#[test]
fn every_flag_for_a_full_hessian_selects_it_with_a_warning() {
    let named = solve(&hs43(), "preset=legacy hessian=lbfgs n_lbfgs=3");
    assert_ne!(named.iterations(), solve(&hs43(), "preset=legacy subsolver=25").iterations());
    for flag in ["QPform_H=0", "GetFinDiffGradHessDense=true", "FormHessSparse=true"] {
        let record = solve(&hs43(), &format!("preset=legacy {flag} n_lbfgs=3"));
        assert_eq!(record.iterations(), named.iterations());
        let warns = |notice: &&Notice| matches!(notice, Notice::Warning(text) if text.contains("limited-memory"));
        assert_eq!(record.notices.iter().filter(warns).count(), 1, "{flag}");
    }
}

#[test]
fn every_start_and_memory_converges_also_where_the_lagrangian_is_concave() {
    for start in ["smoothed", "scaled", "identity", "diagonal"] {
        for problem in [hs71(), ccsa2(20), rosenbrock()] {
            let record = solve(
                &problem,
                &format!("hessian=lbfgs lbfgs_start={start} n_lbfgs=5 xtol=1e-7 xtol_inf=-1"),
            );
            let solution = record.optimizer.solution().unwrap();
            assert_eq!(record.outcome(), Outcome::Converged, "{start} on {problem:?}");
            problem.check_solution(solution.x, &solution.multipliers).unwrap();
        }
    }
}

#[test]
fn pacbb_takes_the_steps_of_the_newton_dual() {
    for method in ["preset=legacy approx=4", "preset=mma", "preset=mixed"] {
        for problem in [twobar(), cant5(), loads(200, 5)] {
            let [newton, pacbb] = ["solver=newton", "subsolver=5"].map(|solver| {
                solve(&problem, &format!("{method} {solver} outermax=4")).iterations()
            });
            for (newton, pacbb) in newton.iter().zip(&pacbb) {
                assert_eq!(pacbb.subproblem_message, 0, "{method} on {problem:?}");
                assert!(
                    (pacbb.objective / newton.objective - 1.0).abs() < 1e-7,
                    "{method} on {problem:?}"
                );
            }
        }
    }
    let cut_short =
        solve(&loads(200, 5), "preset=legacy approx=4 subsolver=5 ksubmax=3 outermax=3");
    assert!(cut_short.iterations().iter().any(|at| at.subproblem_message == 2));
}
