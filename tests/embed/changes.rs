//! What a finite element code does beside plain ask and tell, for every preset.

use crate::driver::{self, PRESETS, assert_solves};
use saoi::{Optimizer, Outcome, Request};
use saoi_problems::{Dual, Problem, cant5, hs43, loads, stepped, stepped_sparse};

/// cant5 with `times` its deflection. The optimum scales with the cube root of that.
fn loaded_cantilever(times: f64) -> Problem {
    let formula = move |x: &[Dual]| {
        let (mut weight, mut excess) = (Dual::from(0.0), Dual::from(-1.0));
        for (&x, flexibility) in x.iter().zip([61.0, 37.0, 19.0, 7.0, 1.0]) {
            weight += 0.0624 * x;
            excess += times * flexibility / (x * x * x);
        }
        (weight, vec![excess])
    };
    let problem = Problem::from_formula("cantilever", &[5.0; 5], formula);
    problem.with_box(1.0, 10.0).with_best(cant5().best * times.cbrt())
}

/// Runs cant5 for each preset with a change after each number of calls, up to its end and beyond.
fn change_at_every_moment(change: impl Fn(&mut Optimizer), changed: &Problem, best: f64) {
    for preset in PRESETS {
        for calls in (0..14).chain([10_000]) {
            let mut optimizer = driver::optimizer(&cant5(), preset);
            driver::advance(&mut optimizer, &cant5(), calls / 2);
            if calls % 2 == 1 {
                optimizer.ask().unwrap();
            }
            change(&mut optimizer);
            let context = format!("{preset} after {calls} calls");
            assert_solves(&driver::finish(optimizer, changed), changed, best, &context);
        }
    }
}

#[test]
fn a_changed_problem_is_solved() {
    let heavier = loaded_cantilever(2.0);
    change_at_every_moment(Optimizer::problem_changed, &heavier, heavier.best);
}

#[test]
fn new_limits_on_a_constraint_are_met() {
    let best = loaded_cantilever(2.0).best;
    for lower in [-0.75, -0.5] {
        let change = |optimizer: &mut Optimizer| {
            optimizer.set_constraint_bounds(Some(&[lower]), Some(&[-0.5])).unwrap()
        };
        change_at_every_moment(change, &cant5(), best);
    }
}

#[test]
fn new_bounds_are_kept() {
    // With x[4] fixed at 8, the others share the rest of the deflection as in Svanberg's closed form.
    let roots: f64 = [61.0f64, 37.0, 19.0, 7.0].iter().map(|w| w.powf(0.25)).sum();
    let best = 0.0624 * (8.0 + roots.powf(4.0 / 3.0) / (1.0f64 - 1.0 / 512.0).cbrt());
    for reanalyses in [false, true] {
        let change = |optimizer: &mut Optimizer| {
            optimizer.set_bounds(Some(&[1.0, 1.0, 1.0, 1.0, 8.0]), Some(&[10.0; 5])).unwrap();
            if reanalyses {
                optimizer.reanalyse();
            }
        };
        change_at_every_moment(change, &cant5(), best);
    }
}

#[test]
fn the_method_can_change_on_the_way() {
    for preset in PRESETS {
        change_at_every_moment(
            |optimizer| optimizer.settings_mut().apply(preset).unwrap(),
            &cant5(),
            cant5().best,
        );
    }
}

#[test]
fn a_new_move_limit_holds_from_the_next_iteration() {
    for preset in PRESETS {
        let mut optimizer = driver::optimizer(&cant5(), preset);
        driver::advance(&mut optimizer, &cant5(), 2);
        optimizer.set_option("dml_infinity", "0.01").unwrap();
        driver::advance(&mut optimizer, &cant5(), 8);
        let step = optimizer.iteration().unwrap().largest_step;
        assert!(step > 0.0 && step <= 0.09 + 1e-12, "{preset}: {step}");
    }
}

#[test]
fn needed_rows_save_gradients_and_reach_the_same_optimum() {
    for preset in PRESETS {
        for problem in [hs43(), loads(60, 8), stepped(20), stepped_sparse(20)] {
            let with_all = driver::finish(driver::optimizer(&problem, preset), &problem);
            // Without a test of its steps, a method may cycle whatever rows it has.
            if with_all.outcome() == Some(Outcome::Limit)
                && ["preset=mma", "preset=mixed"].contains(&preset)
            {
                continue;
            }
            let mut optimizer = driver::optimizer(&problem, &format!("{preset} needed_rows=true"));
            let mut rows = 0;
            while driver::answer(&mut optimizer, &problem) {
                if optimizer.request() == Some(Request::Gradients) {
                    rows += optimizer.needed_rows().count() as u64;
                }
            }
            assert_solves(&optimizer, &problem, problem.best, preset);
            assert!(
                rows < optimizer.counts().gradients * problem.m() as u64,
                "{problem:?}, {preset}"
            );
        }
    }
}

#[test]
fn a_jacobian_in_column_order_gives_the_same_bits() {
    let problem = hs43();
    for preset in PRESETS {
        let mut optimizer =
            driver::optimizer(&problem, &format!("{preset} jacobian_order=columns"));
        let by_columns = |x: &[f64], gradient: &mut [f64], columns: &mut [f64]| {
            let mut rows = [0.0; 12];
            problem.gradients(x, gradient, &mut rows);
            (0..12).for_each(|k| columns[k] = rows[k % 3 * 4 + k / 3]);
        };
        optimizer.minimize(|x, c| problem.values(x, c), by_columns).unwrap();
        let by_rows = driver::finish(driver::optimizer(&problem, preset), &problem);
        assert_eq!(optimizer.solution(), by_rows.solution(), "{preset}");
    }
}

#[test]
fn multipliers_have_the_sign_of_their_limit() {
    // The least (x - 3)^2 + (y + 3)^2 with 10 x and y within [-1, 1].
    let formula = |x: &[Dual]| {
        ((x[0] - 3.0) * (x[0] - 3.0) + (x[1] + 3.0) * (x[1] + 3.0), vec![10.0 * x[0], x[1]])
    };
    let problem = Problem::from_formula("two sides", &[0.0; 2], formula).with_box(-5.0, 5.0);
    for preset in PRESETS {
        let mut optimizer = driver::optimizer(&problem, preset);
        optimizer.set_constraint_bounds(Some(&[-1.0; 2]), Some(&[1.0; 2])).unwrap();
        let optimizer = driver::finish(optimizer, &problem);
        assert_solves(&optimizer, &problem, 2.9 * 2.9 + 4.0, preset);
        let multipliers = optimizer.solution().unwrap().multipliers;
        approx::assert_relative_eq!(multipliers[..], [0.58, -4.0][..], max_relative = 1e-3);
    }
}

#[test]
fn a_bounds_multiplier_is_what_easing_it_would_gain() {
    // The least (x - 3)^2 + (y + 3)^2 + (z - 1)^2 + w^2 with x + z <= 1.5 has z = 0.5, and the row's multiplier 1.
    let formula = |x: &[Dual]| {
        let f = (x[0] - 3.0).squared()
            + (x[1] + 3.0).squared()
            + (x[2] - 1.0).squared()
            + x[3].squared();
        (f, vec![x[0] + x[2] - 1.5])
    };
    let problem = Problem::from_formula("held", &[0.1, 0.2, 0.3, 0.5], formula)
        .with_bounds(&[-1.0, -1.0, -1.0, 0.5], &[1.0, 1.0, 1.0, 0.5]);
    for options in PRESETS.into_iter().chain(["multimodal=true", "solver=interior"]) {
        let optimizer = driver::optimizer(&problem, options);
        assert_eq!(optimizer.bound_multipliers(), None);
        let optimizer = driver::finish(optimizer, &problem);
        let found = optimizer.bound_multipliers().unwrap();
        approx::assert_abs_diff_eq!(found[..], [3.0, -4.0, 0.0, -1.0][..], epsilon = 2e-3);
        let loaded = driver::reloaded(&optimizer);
        assert_eq!((found[2], loaded.bound_multipliers()), (0.0, Some(found)), "{options}");
    }
}

#[test]
fn a_warm_start_saves_passes() {
    let problem = loads(200, 8);
    let solved = driver::finish(driver::optimizer(&problem, ""), &problem);
    let solution = solved.solution().unwrap();
    let problem = problem.with_start(solution.x);
    let passes = [vec![0.0; 8], solution.multipliers].map(|multipliers| {
        let mut optimizer = driver::optimizer(&problem, "preset=legacy approx=4 outermax=1");
        optimizer.set_multipliers(&multipliers).unwrap();
        driver::finish(optimizer, &problem).counts().passes
    });
    assert!(passes[1] < passes[0], "{passes:?}");
}

#[test]
fn the_users_curvatures_are_used() {
    // The driver tells the reciprocal rule's curvatures, so the constraint's model is that of rule 4.
    let [own, built_in] = ["approx_c=100", "approx_c=4"].map(|rule| {
        driver::finish(
            driver::optimizer(&cant5(), &format!("preset=legacy {rule} outermax=3")),
            &cant5(),
        )
    });
    approx::assert_relative_eq!(
        own.iterate().unwrap().x,
        built_in.iterate().unwrap().x,
        max_relative = 1e-9
    );
}

#[test]
fn a_failed_analysis_is_stepped_back_from() {
    for preset in PRESETS {
        for failing in 0..6 {
            let mut optimizer = driver::optimizer(&cant5(), preset);
            driver::advance(&mut optimizer, &cant5(), failing);
            optimizer.ask().unwrap();
            optimizer.tell_failure().unwrap();
            if failing < 2 {
                assert_eq!(optimizer.outcome(), Some(Outcome::Failed));
                continue;
            }
            assert_eq!(optimizer.was_accepted(), Some(false));
            assert_solves(&driver::finish(optimizer, &cant5()), &cant5(), cant5().best, preset);
        }
    }
}
