//! `preset=auto` on the problem library.

use crate::support::{answer, optimizer, solve};
use saoi::Outcome;
use saoi_problems::*;

/// The analyses to the hit and to the end, of a run that must converge at the optimum.
fn counts(problem: &Problem, options: &str) -> [f64; 2] {
    let (mut optimizer, mut hit) = (optimizer(problem, options), None);
    while answer(&mut optimizer, problem) {
        let is_hit =
            optimizer.iterate().is_some_and(|at| problem.is_hit(at.objective, at.constraints));
        hit = hit.or(is_hit.then_some(optimizer.counts().values));
    }
    let (name, ending, solution) =
        (&problem.name, optimizer.ending().unwrap(), optimizer.solution().unwrap());
    assert_eq!(ending.outcome, Outcome::Converged, "{name}: {ending}");
    assert!(
        problem.is_hit(solution.objective, solution.constraints),
        "{name}: {}",
        solution.objective
    );
    [hit.unwrap() as f64, optimizer.counts().values as f64]
}

fn geometric_mean(numbers: &[f64]) -> f64 {
    (numbers.iter().map(|number| number.ln()).sum::<f64>() / numbers.len() as f64).exp()
}

/// The least count of a peer in each row of the manual's table, which `make compare` measures.
fn best_peers() -> Vec<f64> {
    let page = include_str!("../../docs/performance.md").lines();
    let table = page.skip_while(|line| !line.starts_with("| Analyses to the hit")).skip(2);
    let least = |row: &str| {
        let of_peers = row.split('|').skip(4).filter_map(|cell| cell.trim().parse().ok());
        of_peers.fold(f64::INFINITY, f64::min)
    };
    let peers: Vec<f64> = table.take_while(|line| line.starts_with('|')).map(least).collect();
    assert!(peers.len() == peer_table().len() && peers.iter().all(|peer| peer.is_finite()));
    peers
}

#[test]
fn it_needs_fewer_analyses_than_the_best_peer_and_stops_soon_after() {
    let peers = best_peers();
    let ours: Vec<[f64; 2]> = peer_table().iter().map(|problem| counts(problem, "")).collect();
    let ratios: Vec<f64> = ours.iter().zip(peers).map(|([hit, _], peer)| hit / peer).collect();
    assert!(
        geometric_mean(&ratios) <= 0.75 && ratios.iter().all(|&ratio| ratio <= 2.5),
        "{ours:?}"
    );
    assert!(
        geometric_mean(&ours.iter().map(|[hit, end]| end / hit).collect::<Vec<_>>()) <= 1.5,
        "{ours:?}"
    );
}

#[test]
fn it_converges_on_the_whole_library_and_an_independent_check_agrees() {
    for problem in library() {
        let record = solve(&problem, "");
        assert_eq!(record.outcome(), Outcome::Converged, "{}: {}", problem.name, record.message());
        let solution = record.optimizer.solution().unwrap();
        assert_eq!(
            problem.check_solution(solution.x, &solution.multipliers),
            Ok(()),
            "{}",
            problem.name
        );
    }
}

#[test]
fn units_change_neither_the_answer_nor_the_count_by_much() {
    let mut changes = Vec::new();
    for problem in [twobar(), cant5(), hs71(), stepped(20), beam(64), ccsa1(200)] {
        let [plain, _] = counts(&problem, "");
        for factor in [1e6, 1e-6] {
            for scaled in [
                problem.clone().scale_objective(factor),
                problem.clone().scale_row(0, factor),
                problem.clone().scale_variable(1, factor),
            ] {
                changes.push((counts(&scaled, "")[0] / plain - 1.0).abs());
            }
        }
    }
    assert!(changes.iter().sum::<f64>() / changes.len() as f64 <= 0.2, "{changes:?}");
}

#[test]
fn large_problems_take_few_analyses_and_the_same_steps_on_any_number_of_threads() {
    for problem in [beam(200_000), loads(50_000, 16), stepped_sparse(2000)] {
        assert!(counts(&problem, "")[1] <= 15.0, "{}", problem.name);
    }
    let [one, three] = ["threads=1", "threads=3"].map(|options| solve(&loads(60_000, 12), options));
    assert!(one.optimizer.solution() == three.optimizer.solution());
}

#[test]
fn a_sample_does_not_hide_the_few_variables_with_another_power() {
    // The least sum of x with sum(best^(p+1) x^-p / p) at most its value at `best` is at `best`.
    let (n, best) = (40_000, |i: usize| 2.0 + (i as f64).sin());
    for (most, few) in [(1, 1), (3, 3), (1, 4), (3, 1)] {
        let power = move |i: usize| if i < 3 { few } else { most };
        let slope = move |i: usize, x: f64| -(best(i) / x).powi(power(i) + 1);
        let values = move |x: &[f64], c: &mut [f64]| {
            c[0] = (0..n).map(|i| (-slope(i, x[i]) * x[i] - best(i)) / f64::from(power(i))).sum();
            x.iter().sum()
        };
        let gradients = move |x: &[f64], gradient: &mut [f64], row: &mut [f64]| {
            gradient.fill(1.0);
            (0..n).for_each(|i| row[i] = slope(i, x[i]));
        };
        let problem = Problem::new("powers", vec![2.5; n], 1, values, gradients).with_box(0.1, 9.0);
        let optimizer = solve(&problem, "").optimizer;
        assert_eq!(optimizer.outcome(), Some(Outcome::Converged));
        assert!(optimizer.counts().values <= 6, "{most}, {few}: {:?}", optimizer.counts());
        for (i, &x) in optimizer.x().iter().enumerate() {
            approx::assert_relative_eq!(x, best(i), max_relative = 1e-5);
        }
    }
}

#[test]
fn a_row_that_is_declared_linear_stays_met() {
    let problem = Problem::from_formula("diagonal", &[50.0, 50.0], |x| {
        ((x[0] - 3.0) * (x[0] - 3.0) + (x[1] - 3.0) * (x[1] - 3.0), vec![x[0] - x[1]])
    })
    .with_box(0.01, 180.0)
    .with_equalities([0]);
    let (by_option, mut by_call) = (optimizer(&problem, "kind_c=linear"), optimizer(&problem, ""));
    by_call.set_constraint_kinds(&[saoi::FunctionKind::Linear]).unwrap();
    for mut optimizer in [by_option, by_call] {
        while answer(&mut optimizer, &problem) {
            approx::assert_relative_eq!(optimizer.x()[0], optimizer.x()[1], max_relative = 1e-9);
        }
        approx::assert_relative_eq!(optimizer.x(), &[3.0; 2][..], max_relative = 1e-4);
    }
}

#[test]
fn the_dual_of_power_models_agrees_with_the_quadratic_subproblems() {
    for problem in [beam(3000), beam(40_000), loads(2000, 7), loads(1200, 30), fleury()] {
        let [direct, sequence] = ["", "solver=active_set"].map(|options| solve(&problem, options));
        assert!(direct.hits(&problem) && sequence.hits(&problem), "{}", problem.name);
        for (a, b) in direct.iterations().iter().zip(sequence.iterations()).take(2) {
            // Where no step in the box is feasible, the violation is nearly all that is minimised.
            let [a, b] = [a, &b].map(|at| at.objective + at.violation);
            approx::assert_relative_eq!(a, b, max_relative = 1e-4);
        }
    }
    let counts = solve(&beam(40_000), "").optimizer.counts();
    assert!(counts.passes <= 4 * counts.values, "{counts:?}");
}

#[test]
fn models_that_are_exact_end_the_run_with_their_first_step() {
    // The second analysis shows that the rows are reciprocal, so the third is at the optimum.
    for problem in [loads(1000, 16), loads(300, 5), loads(64, 2)] {
        let [hit, end] = counts(&problem, "");
        // Up to two probes then fail to find a lower point.
        assert!(hit == 3.0 && end <= 5.0, "{}: {hit}, {end}", problem.name);
    }
}

#[test]
fn a_slope_that_is_zero_but_for_rounding_counts_as_zero() {
    // At the start of twobar the first row does not change with the second variable.
    let objectives = |slope: f64| {
        let (problem, mut objectives) = (twobar(), Vec::new());
        let mut optimizer = optimizer(&problem, "");
        let values = |x: &[f64], c: &mut [f64]| {
            objectives.push(problem.values(x, c));
            objectives[objectives.len() - 1]
        };
        let gradients = |x: &[f64], gradient: &mut [f64], jacobian: &mut [f64]| {
            problem.gradients(x, gradient, jacobian);
            if x == problem.start {
                jacobian[1] = slope;
            }
        };
        optimizer.minimize(values, gradients).unwrap();
        objectives
    };
    for slope in [-5e-17, 5e-17, -1e-15] {
        approx::assert_relative_eq!(objectives(slope)[..], objectives(0.0)[..], epsilon = 1e-9);
    }
}

#[test]
fn a_free_variable_that_starts_at_zero_may_have_any_size() {
    for (variable, factor) in [(0, 1e6), (0, 1e-6), (1, 1e6), (1, 1e-6)] {
        counts(&by_name("hs12").unwrap().scale_variable(variable, factor), "");
    }
}

#[test]
fn huge_bounds_that_stand_in_for_none_change_nothing() {
    for name in ["hs27", "hs40", "hs77", "hs100", "beale"] {
        let free = by_name(name).unwrap().with_box(f64::NEG_INFINITY, f64::INFINITY);
        for bound in [1e4, 1e10] {
            assert_eq!(
                counts(&free.clone().with_box(-bound, bound), ""),
                counts(&free, ""),
                "{name}"
            );
        }
    }
}

#[test]
fn differences_serve_in_place_of_gradients() {
    for problem in [twobar(), cant5(), hs43(), hs71(), rosenbrock(), stepped_sparse(10)] {
        counts(&problem, "finite_diff=true");
    }
}

#[test]
fn differences_find_a_variable_that_is_far_smaller_than_its_guessed_size() {
    // Forward quotients vanish half a step, here a hundredth of the variable, from the minimum.
    for lower in [f64::NEG_INFINITY, 0.0] {
        let problem = Problem::from_formula("small", &[0.0, 3.0], |x| {
            ((1e5 * x[0] - 0.5).squared() + (x[1] - 1.0).squared(), vec![])
        });
        let record = solve(&problem.with_box(lower, f64::INFINITY), "finite_diff=true");
        assert_eq!(record.outcome(), Outcome::Converged, "{}", record.message());
        approx::assert_relative_eq!(record.optimizer.x()[0], 5e-6, max_relative = 1e-5);
    }
}

#[test]
fn options_set_by_name_still_hold() {
    let steps = solve(&cant5(), "dml_infinity=0.05").iterations();
    assert!(steps.iter().all(|figures| figures.largest_step <= 0.45 + 1e-12) && steps.len() > 6);
    let [named, legacy] = ["approx=4", "preset=legacy approx=4 force_converge=3"]
        .map(|options| solve(&cant5(), options).iterations());
    assert_eq!(named, legacy);
    let [loose, tight] = ["xtol=1e-2", "xtol=1e-10"].map(|options| counts(&ccsa1(200), options)[1]);
    assert!(loose < tight);
}

#[test]
fn its_curvatures_serve_as_approx_101() {
    for problem in [cant5(), beam(100), hs43(), stepped(20)] {
        let [chosen, spherical] = [101, 1]
            .map(|rule| solve(&problem, &format!("preset=legacy force_converge=3 approx={rule}")));
        assert!(chosen.hits(&problem), "{}: {}", problem.name, chosen.message());
        assert!(
            chosen.optimizer.counts().values <= spherical.optimizer.counts().values,
            "{}",
            problem.name
        );
    }
}

#[test]
fn a_solver_changes_only_the_time() {
    for problem in
        [twobar(), cant5(), hs43(), hs71(), stepped_sparse(20), stepped_sparse(600), beam(1024)]
    {
        let objectives = |solver: &str| {
            let (mut optimizer, mut found) =
                (optimizer(&problem, &format!("solver={solver}")), Vec::new());
            while answer(&mut optimizer, &problem) {
                found.extend(optimizer.iterate().map(|iterate| iterate.objective));
            }
            found
        };
        let usual = objectives("auto");
        for solver in ["interior", "active_set"] {
            let other = objectives(solver);
            let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-3 * a.abs();
            assert!(
                usual.iter().zip(&other).all(is_near),
                "{}, {solver}: {usual:?} {other:?}",
                problem.name
            );
        }
    }
}
