//! One call an iteration, as the callers of MMA make it, and a move limit for each variable.

use crate::driver::{self, PRESETS, assert_solves};
use saoi::{Optimizer, Outcome, Request};
use saoi_problems::{Problem, beam, cant5, hs71, rosenbrock, springs, stepped_sparse};
use std::ops::Range;

/// Analyses the whole point `x`, and updates its `slice`.
pub fn update_slice(
    optimizer: &mut Optimizer,
    problem: &Problem,
    x: &mut [f64],
    slice: &Range<usize>,
    has_objective: bool,
) -> saoi::Result<Request> {
    let (mut c, mut gradient) = (vec![0.0; problem.m()], vec![0.0; x.len()]);
    let (f, mut whole) = (problem.values(x, &mut c), vec![0.0; problem.jacobian_len()]);
    problem.gradients(x, &mut gradient, &mut whole);
    let own = problem.jacobian_positions().zip(whole).filter(|((_, i), _)| slice.contains(i));
    let (f, jacobian) = (has_objective.then_some(f), own.map(|(_, a)| a).collect::<Vec<_>>());
    optimizer.update(&mut x[slice.clone()], f, &gradient[slice.clone()], &c, &jacobian)
}

/// Sets bounds within `reach` of `x`, as MMA's callers set their move limit.
pub fn move_bounds(
    optimizer: &mut Optimizer,
    problem: &Problem,
    x: &[f64],
    slice: &Range<usize>,
    reach: f64,
) {
    let lower: Vec<f64> = slice.clone().map(|i| problem.lower[i].max(x[i] - reach)).collect();
    let upper: Vec<f64> = slice.clone().map(|i| problem.upper[i].min(x[i] + reach)).collect();
    optimizer.set_bounds(Some(&lower), Some(&upper)).unwrap();
}

struct Caller {
    optimizer: Optimizer,
    problem: Problem,
    x: Vec<f64>,
    has_objective: bool,
}

impl Caller {
    fn new(problem: Problem, options: &str, has_objective: bool) -> Self {
        let (optimizer, x) = (driver::optimizer(&problem, options), problem.start.clone());
        Self { optimizer, problem, x, has_objective }
    }

    fn try_update(&mut self) -> saoi::Result<Request> {
        let all = 0..self.x.len();
        update_slice(&mut self.optimizer, &self.problem, &mut self.x, &all, self.has_objective)
    }

    /// False once the run is done.
    fn update(&mut self) -> bool {
        let request = self.try_update().unwrap();
        let ((lower, upper), x) = (self.optimizer.bounds(), &self.x);
        assert!((0..x.len()).all(|i| lower[i] <= x[i] && x[i] <= upper[i]), "{x:?}");
        request != Request::Done
    }

    fn move_bounds(&mut self, reach: f64) {
        move_bounds(&mut self.optimizer, &self.problem, &self.x, &(0..self.x.len()), reach);
    }

    /// Gives the number of analyses. `prepare` comes before each.
    fn finish(&mut self, mut prepare: impl FnMut(&mut Self)) -> u64 {
        let is_last = |_: &u64| {
            prepare(self);
            !self.update()
        };
        (1..2000).find(is_last).expect("the run does not end")
    }

    /// By the problem's own functions at the point that was handed back.
    #[track_caller]
    fn assert_at_optimum(&self, context: &str) {
        let (mut c, ending) = (vec![0.0; self.problem.m()], self.optimizer.ending().unwrap());
        let f = self.problem.values(&self.x, &mut c);
        let is_hit = self.problem.is_hit(f, &c) && ending.outcome.is_success();
        assert!(is_hit, "{:?}, {context}: {f}; {ending}", self.problem);
    }
}

#[test]
fn updates_visit_the_points_of_ask_and_tell() {
    let options = PRESETS.into_iter().chain(["check_grad=true", "multimodal=true itglobalmax=2"]);
    for options in options {
        for problem in [cant5, hs71, rosenbrock, || stepped_sparse(4)] {
            let mut caller = Caller::new(problem(), &format!("{options} outermax=40"), true);
            let problem = problem();
            let mut twin = driver::optimizer(&problem, &format!("{options} outermax=40"));
            loop {
                let request = twin.ask().unwrap();
                if request != Request::Gradients {
                    assert_eq!(caller.x, twin.x(), "{problem:?}, {options}");
                    assert_eq!(caller.optimizer.outcome(), twin.outcome());
                    caller.update();
                }
                if !driver::answer(&mut twin, &problem) {
                    break;
                }
            }
            assert_eq!((caller.optimizer.solution(), &caller.x[..]), (twin.solution(), twin.x()));
            assert_eq!(caller.optimizer.counts(), twin.counts());
        }
    }
}

#[test]
fn without_the_objective_the_optimum_is_found_but_not_called_proven() {
    for preset in PRESETS {
        for problem in [cant5(), hs71()] {
            let mut caller = Caller::new(problem, preset, false);
            caller.finish(|_| {});
            caller.assert_at_optimum(preset);
            assert_eq!(caller.optimizer.outcome(), Some(Outcome::Settled), "{preset}");
        }
    }
}

#[test]
fn the_integrated_objective_is_the_change_of_a_quadratic_one() {
    let objective = |x: &[f64]| (x[0] - 3.0).powi(2) + 4.0 * x[1] * x[1] + x[0] * x[1];
    let mut x = [9.0, 7.0];
    let (start, mut optimizer) = (x, Optimizer::new(&x, &[-10.0; 2], &[10.0; 2], 1).unwrap());
    optimizer.set_option("preset", "mma").unwrap();
    for _ in 0..6 {
        let (change, c) = (objective(&x) - objective(&start), [1.0 - x[0] - x[1]]);
        let gradient = [2.0 * (x[0] - 3.0) + x[1], 8.0 * x[1] + x[0]];
        optimizer.update(&mut x, None, &gradient, &c, &[-1.0; 2]).unwrap();
        approx::assert_abs_diff_eq!(optimizer.iterate().unwrap().objective, change, epsilon = 1e-9);
        assert_eq!(optimizer.solution().unwrap().x, optimizer.iterate().unwrap().x);
    }
}

#[test]
fn mma_takes_the_same_steps_without_the_objective() {
    let mut callers = [true, false].map(|has| Caller::new(beam(20), "preset=mma", has));
    for _ in 0..6 {
        callers.iter_mut().for_each(|caller| assert!(caller.update()));
        approx::assert_relative_eq!(callers[0].x[..], callers[1].x[..], max_relative = 1e-6);
    }
}

#[test]
fn bounds_that_move_with_the_point_are_kept_and_the_run_ends_at_the_optimum() {
    for preset in PRESETS {
        for has_objective in [true, false] {
            for problem in [cant5(), hs71()] {
                let mut caller = Caller::new(problem, preset, has_objective);
                let analyses = caller.finish(|caller| caller.move_bounds(0.15));
                caller.assert_at_optimum(preset);
                assert_eq!(caller.optimizer.counts().values, analyses, "{preset}: one was lost");

                let result = caller.x.clone();
                caller.move_bounds(0.15);
                assert!(!caller.update() && caller.x == result, "{preset}");
            }
        }
    }
}

#[test]
fn moving_bounds_give_the_steps_of_a_move_limit() {
    for preset in ["preset=auto", "preset=mma"] {
        let [mut moving, mut limited] = [(); 2].map(|()| Caller::new(cant5(), preset, true));
        limited.optimizer.set_largest_moves(Some(&[0.25; 5])).unwrap();
        for _ in 0..6 {
            moving.move_bounds(0.25);
            assert!(moving.update() && limited.update());
            approx::assert_relative_eq!(moving.x[..], limited.x[..], max_relative = 1e-6);
        }
    }
}

#[test]
fn densities_stay_densities_within_moving_bounds_and_over_checkpoints() {
    for preset in ["preset=auto", "preset=mma"] {
        let [mut moving, mut limited] =
            [(); 2].map(|()| Caller::new(springs(100, 0.0), preset, true));
        limited.optimizer.set_largest_moves(Some(&[0.1; 100])).unwrap();
        for _ in 0..14 {
            moving.move_bounds(0.1);
            assert!(moving.update() && limited.update());
            approx::assert_abs_diff_eq!(moving.x[..], limited.x[..], epsilon = 1e-6);
            let bytes = moving.optimizer.to_bytes(&[]).unwrap();
            moving.optimizer = Optimizer::from_bytes(&bytes).unwrap().0;
        }
    }
}

#[test]
fn a_bound_that_stays_is_a_bound_until_it_is_lifted() {
    // With x[0] held at 5.5, the others are in proportion to the fourth roots of their terms.
    let roots: f64 = [37.0, 19.0, 7.0, 1.0].map(|term: f64| term.powf(0.25)).iter().sum();
    let best = 0.0624 * (5.5 + roots.powf(4.0 / 3.0) / (1.0 - 61.0 / 5.5f64.powi(3)).cbrt());
    for preset in PRESETS {
        for delay in [0, 1, 3] {
            let mut caller = Caller::new(cant5(), preset, true);
            (0..delay).for_each(|_| _ = caller.update());
            let (lower, mut upper) = (caller.problem.lower.clone(), caller.problem.upper.clone());
            upper[0] = 5.5;
            caller.optimizer.set_bounds(Some(&lower), Some(&upper)).unwrap();
            caller.finish(|_| {});
            assert_solves(&caller.optimizer, &caller.problem, best, preset);

            caller.optimizer.set_bounds(Some(&lower), Some(&caller.problem.upper)).unwrap();
            caller.finish(|_| {});
            caller.assert_at_optimum(preset);
        }
    }
}

#[test]
fn a_changed_point_is_taken_as_it_is() {
    for preset in PRESETS {
        let mut caller = Caller::new(cant5(), preset, true);
        for (scale, shift) in [(1.0, 0.1), (1.001, 0.0), (0.0, 9.0)] {
            caller.x.iter_mut().for_each(|x| *x = scale * *x + shift);
            let (x, analyses) = (caller.x.clone(), caller.optimizer.counts().values);
            caller.update();
            assert_eq!(caller.optimizer.counts().values, analyses + 1);
            if scale != 1.001 || caller.optimizer.was_accepted() == Some(true) {
                assert_eq!(caller.optimizer.iterate().unwrap().x, x, "{preset}");
            }
        }
        caller.finish(|_| {});
        caller.assert_at_optimum(preset);
    }
}

#[test]
fn a_caller_in_single_precision_needs_hardly_more_analyses() {
    for preset in PRESETS {
        let exact = Caller::new(cant5(), preset, true).finish(|_| {});
        let mut caller = Caller::new(cant5(), preset, true);
        let round = |caller: &mut Caller| caller.x.iter_mut().for_each(|x| *x = (*x as f32).into());
        let analyses = caller.finish(round);
        caller.assert_at_optimum(preset);
        assert!(analyses <= 2 * exact, "{preset}: {analyses} for {exact}");
        round(&mut caller);
        assert!(!caller.update());
    }
}

#[test]
fn a_caller_who_never_moves_is_not_told_of_success() {
    for preset in PRESETS {
        let mut caller = Caller::new(cant5().with_start(&[8.0; 5]), preset, false);
        for _ in 0..30 {
            caller.x.fill(8.0);
            caller.update();
            assert!(!caller.optimizer.outcome().is_some_and(Outcome::is_success), "{preset}");
        }
    }
}

#[test]
fn a_continuation_and_a_raised_limit_go_on_from_the_callers_point() {
    for preset in PRESETS {
        let mut caller = Caller::new(cant5().scale_objective(3.0), preset, true);
        (0..2).for_each(|_| _ = caller.update());
        let x = caller.x.clone();
        caller.problem = cant5();
        caller.optimizer.problem_changed();
        caller.optimizer.set_option("max_evaluations", "4").unwrap();
        caller.update();
        assert_eq!(caller.optimizer.iterate().unwrap().x, x, "{preset}");
        caller.finish(|_| {});
        caller.optimizer.set_option("max_evaluations", "900").unwrap();
        caller.finish(|_| {});
        caller.assert_at_optimum(preset);
    }
}

#[test]
fn a_failed_analysis_is_stepped_back_from() {
    for has_objective in [true, false] {
        let mut caller = Caller::new(cant5(), "preset=mma", has_objective);
        caller.update();
        let (far, objective) = (caller.x[4], has_objective.then_some(f64::NAN));
        caller
            .optimizer
            .update(&mut caller.x, objective, &[f64::NAN; 5], &[0.0], &[0.0; 5])
            .unwrap();
        approx::assert_relative_eq!(caller.x[4], 0.5 * (caller.problem.start[4] + far));
        caller.finish(|_| {});
        caller.assert_at_optimum("after a failure");
    }
}

#[test]
fn a_checkpoint_after_any_update_goes_on_to_the_bit() {
    for preset in PRESETS {
        for has_objective in [true, false] {
            let [mut straight, mut saved] = [(); 2].map(|()| {
                let mut caller = Caller::new(hs71(), preset, has_objective);
                caller.optimizer.set_largest_moves(Some(&[1.0, 0.1, f64::INFINITY, 1.0])).unwrap();
                caller
            });
            straight.finish(|caller| caller.move_bounds(0.3));
            saved.finish(|caller| {
                caller.move_bounds(0.3);
                let bytes = caller.optimizer.to_bytes(&[]).unwrap();
                caller.optimizer = Optimizer::from_bytes(&bytes).unwrap().0;
            });
            assert_eq!(straight.optimizer.solution(), saved.optimizer.solution(), "{preset}");
            assert_eq!(straight.optimizer.counts(), saved.optimizer.counts(), "{preset}");
        }
    }
}

#[test]
fn a_refused_update_names_its_cause_and_loses_nothing() {
    let mut caller = Caller::new(cant5(), "preset=mma", false);
    caller.update();
    let x = caller.x.clone();
    for (name, wrong, right) in [
        ("needed_rows", "true", "false"),
        ("check_grad", "true", "false"),
        ("finite_diff", "true", "false"),
        ("multimodal", "true", "false"),
        ("approx", "100", "1"),
    ] {
        caller.optimizer.set_option(name, wrong).unwrap();
        assert!(caller.try_update().unwrap_err().to_string().contains(name));
        caller.optimizer.set_option(name, right).unwrap();
    }
    let mut refusal = |x: &mut [f64], jacobian: &[f64]| {
        caller.optimizer.update(x, None, &[1.0; 5], &[0.0], jacobian).unwrap_err().to_string()
    };
    assert!(refusal(&mut [5.0; 4], &[1.0; 5]).contains("x should have 5 entries, not 4"));
    assert!(refusal(&mut [5.0; 5], &[1.0; 6]).contains("Jacobian should have 5 entries"));
    assert!(refusal(&mut [5.0, f64::NAN, 5.0, 5.0, 5.0], &[1.0; 5]).contains("x[1] = NaN"));
    let told = caller.optimizer.tell_values(1.0, &[0.0]).unwrap_err().to_string();
    assert!(told.contains("without the objective's value"), "{told}");
    for (moves, words) in [(&[1.0; 4][..], "5 entries"), (&[1.0, 1.0, 0.0, 1.0, 1.0], "x[2] is 0")]
    {
        let error = caller.optimizer.set_largest_moves(Some(moves)).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    assert_eq!((&caller.x[..], caller.optimizer.x()), (&x[..], &x[..]));
    caller.finish(|_| {});
    caller.assert_at_optimum("after refusals");
}

#[test]
fn every_method_keeps_to_the_largest_moves_and_uses_them() {
    let others = ["preset=legacy subsolver=20", "preset=legacy hessian=lbfgs"];
    let cases = PRESETS.into_iter().chain(others).map(|options| (cant5(), options));
    let unconstrained =
        ["preset=legacy outermax=900", "preset=auto"].map(|all| (rosenbrock(), all));
    for (problem, options) in cases.chain(unconstrained) {
        let moves = &[0.05, 0.2, f64::INFINITY, 0.3, 0.1][..problem.n()];
        let (mut caller, mut most) = (Caller::new(problem, options, true), 0.0f64);
        caller.optimizer.set_largest_moves(Some(moves)).unwrap();
        while caller.update() {
            let origin = caller.optimizer.iterate().unwrap().x;
            let shares = (0..moves.len()).map(|i| (caller.x[i] - origin[i]).abs() / moves[i]);
            most = shares.fold(most, f64::max);
        }
        approx::assert_relative_eq!(most, 1.0, max_relative = 1e-6);
        caller.assert_at_optimum(options);
    }
}
