//! Problems that change as they are solved, with an announcement and without.

use crate::driver::{self, assert_solves, reloaded};
use crate::updates::update_slice;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use saoi::{Notice, Optimizer, Outcome, Request};
use saoi_problems::{Dual, Problem, cant5, hs43, hs71, rosenbrock};

const FOLLOWING: [&str; 3] = ["preset=auto", "preset=mma", "preset=gcmma"];

/// The least `scale (1 + sum((i + 1) (x_i - centre)^2))` with `sum(x) <= 3`, in four variables.
pub fn bowl(centre: f64, scale: f64) -> Problem {
    let formula = move |x: &[Dual]| {
        let terms = x.iter().zip([1.0, 2.0, 3.0, 4.0]).map(|(&x, k)| k * (x - centre).squared());
        ((terms.sum::<Dual>() + 1.0) * scale, vec![x.iter().copied().sum::<Dual>() - 3.0])
    };
    // The excess is shared out in proportion to the flexibilities, whose sum is 25 / 12.
    let best = scale * (1.0 + (4.0 * centre - 3.0).max(0.0).powi(2) * 12.0 / 25.0);
    Problem::from_formula("bowl", &[0.5, -1.0, 2.0, 1.0], formula)
        .with_box(-4.0, 4.0)
        .with_best(best)
}

fn update(optimizer: &mut Optimizer, problem: &Problem, x: &mut [f64]) -> Request {
    update_slice(optimizer, problem, x, &(0..x.len()), true).unwrap()
}

/// Gives the analyses to the end. `prepare` comes before each, with its number.
fn finish(
    optimizer: &mut Optimizer,
    problem: &Problem,
    x: &mut [f64],
    prepare: impl Fn(&mut Optimizer, usize),
) -> usize {
    let is_last = |&analysis: &usize| {
        prepare(optimizer, analysis);
        update(optimizer, problem, x) == Request::Done
    };
    (1..2000).find(is_last).expect("the run does not end")
}

fn warnings(optimizer: &mut Optimizer) -> Vec<String> {
    let notices = std::iter::from_fn(|| optimizer.next_notice());
    notices
        .filter_map(|notice| if let Notice::Warning(text) = notice { Some(text) } else { None })
        .collect()
}

/// The centre moves for 60 analyses, and the loop goes on whatever the optimizer says.
fn follow(options: &str, announces: bool, saves: bool) -> Optimizer {
    let at = |analysis: u32| bowl(0.03 * f64::from(analysis.min(60)), 1.0);
    let (mut optimizer, mut x) = (driver::optimizer(&at(0), options), at(0).start);
    for analysis in 0..400 {
        if announces && analysis <= 60 {
            optimizer.problem_changed();
        }
        if saves {
            optimizer = reloaded(&optimizer);
        }
        update(&mut optimizer, &at(analysis), &mut x);
        assert!(
            analysis >= 60 || optimizer.outcome().is_none(),
            "{options}: {:?} at {analysis}",
            optimizer.ending()
        );
    }
    assert_solves(&optimizer, &at(60), at(60).best, options);
    optimizer
}

#[test]
fn a_drift_is_followed_and_no_success_is_claimed_while_it_lasts() {
    for options in FOLLOWING {
        assert_eq!(warnings(&mut follow(options, true, false)), [""; 0], "{options}");
        let said = warnings(&mut follow(options, false, false));
        assert!(
            said.len() == 1 && said[0].contains("functions have changed"),
            "{options}: {said:?}"
        );
    }
}

#[test]
fn a_checkpoint_during_a_drift_goes_on_to_the_bit() {
    for (options, announces) in
        FOLLOWING.into_iter().flat_map(|options| [(options, true), (options, false)])
    {
        let [straight, saved] = [false, true].map(|saves| follow(options, announces, saves));
        assert_eq!(straight.solution(), saved.solution(), "{options}");
        assert_eq!(straight.counts(), saved.counts(), "{options}");
    }
}

#[test]
fn an_announcement_that_changes_nothing_drops_nothing() {
    for (options, problem) in
        FOLLOWING.into_iter().flat_map(|options| [(options, hs43()), (options, hs71())])
    {
        let plain = driver::finish(driver::optimizer(&problem, options), &problem);
        let (mut optimizer, mut announcements) = (driver::optimizer(&problem, options), 0);
        for request in 1.. {
            if driver::ask(&mut optimizer) == Request::Values && request % 5 == 0 {
                optimizer.problem_changed();
                announcements += 1;
                optimizer = reloaded(&optimizer);
            }
            if !driver::answer(&mut optimizer, &problem) {
                break;
            }
        }
        assert!(announcements > 0);
        assert_eq!(optimizer.solution(), plain.solution(), "{options}, {problem:?}");
        assert_eq!(optimizer.counts().values, plain.counts().values + announcements);
    }
}

#[test]
fn needless_announcements_cost_an_update_loop_little() {
    let analyses = |period: usize| -> usize {
        let solve = |problem: Problem| {
            let (mut optimizer, mut x) = (driver::optimizer(&problem, ""), problem.start.clone());
            let count = finish(&mut optimizer, &problem, &mut x, |optimizer, analysis| {
                if analysis % period == 0 {
                    optimizer.problem_changed();
                }
            });
            assert_solves(&optimizer, &problem, problem.best, "needless");
            count
        };
        [rosenbrock(), hs71(), hs43(), cant5()].map(solve).iter().sum()
    };
    let (undisturbed, disturbed) = (analyses(usize::MAX), analyses(3));
    assert!(2 * disturbed <= 3 * undisturbed, "{disturbed} for {undisturbed}");
    analyses(1);
}

#[test]
fn bounds_that_move_round_a_needless_announcement_are_followed() {
    // With x_0 held at 0.1 and the others free, the least objective is 1 + 0.5^2; lifted, it is 1.
    let (problem, upper) = (bowl(0.6, 1.0), [[0.1, 4.0, 4.0, 4.0], [4.0; 4]]);
    for (options, calls, delay, lifts) in FOLLOWING
        .into_iter()
        .flat_map(|options| (0..180).map(move |k| (options, k / 6, k % 3, k % 2)))
    {
        let mut optimizer = driver::optimizer(&problem, options);
        optimizer.set_bounds(Some(&problem.lower), Some(&upper[1 - lifts])).unwrap();
        driver::advance(&mut optimizer, &problem, calls);
        driver::ask(&mut optimizer);
        optimizer.problem_changed();
        driver::advance(&mut optimizer, &problem, delay);
        optimizer.set_bounds(Some(&problem.lower), Some(&upper[lifts])).unwrap();
        let context = format!("{options} after {calls} and {delay} calls");
        assert_solves(&driver::finish(optimizer, &problem), &problem, [1.25, 1.0][lifts], &context);
    }
}

#[test]
fn other_values_at_the_result_reopen_the_run() {
    for options in driver::PRESETS {
        let (first, second) = (bowl(0.2, 1.0), bowl(1.5, 1.0));
        let (mut optimizer, mut x) = (driver::optimizer(&first, options), first.start.clone());
        finish(&mut optimizer, &first, &mut x, |_, _| {});
        let counts = optimizer.counts();
        assert_eq!(update(&mut optimizer, &bowl(0.2, 1.0 + 1e-9), &mut x), Request::Done);
        assert_eq!(optimizer.counts(), counts);
        assert_eq!(update(&mut optimizer, &second, &mut x), Request::Values);
        finish(&mut optimizer, &second, &mut x, |_, _| {});
        assert_solves(&optimizer, &second, second.best, options);
    }
}

#[test]
fn a_change_that_leaves_the_values_alone_is_no_reason_to_stop() {
    // `y` rests at 0, so the tilt changes no value and no slope along a step. The least objective falls to 0.75.
    let tilted = |tilt: f64| {
        let formula = move |x: &[Dual]| {
            (
                1.0 + (x[0] - 1.0).powi(4) + (x[0] - 1.0).squared() + x[1].squared() - tilt * x[1],
                vec![],
            )
        };
        Problem::from_formula("tilted", &[3.0, 0.0], formula).with_box(-5.0, 5.0)
    };
    for (options, analyses) in
        FOLLOWING.into_iter().flat_map(|options| (1..40).map(move |k| (options, k)))
    {
        let (mut optimizer, mut x) = (driver::optimizer(&tilted(0.0), options), [3.0, 0.0]);
        for _ in 0..analyses {
            update(&mut optimizer, &tilted(0.0), &mut x);
        }
        optimizer.problem_changed();
        finish(&mut optimizer, &tilted(1.0), &mut x, |_, _| {});
        assert_solves(&optimizer, &tilted(1.0), 0.75, &format!("{options} after {analyses}"));
    }
}

#[test]
fn random_noise_and_wrong_gradients_are_no_drift() {
    let (problem, mut said) = (bowl(1.5, 1.0), Vec::new());
    for seed in 0..20 {
        let (mut optimizer, mut x) = (driver::optimizer(&problem, ""), problem.start.clone());
        let mut noise =
            (500 * seed..).map(|k: i32| (1e4 * f64::from(k).sin()).rem_euclid(1.0) - 0.5);
        while optimizer.outcome().is_none() {
            let (mut c, mut gradient, mut jacobian) = ([0.0], [0.0; 4], [0.0; 4]);
            let f = problem.values(&x, &mut c)
                + if seed == 0 { 0.0 } else { 1e-3 * noise.next().unwrap() };
            problem.gradients(&x, &mut gradient, &mut jacobian);
            gradient[0] += if seed == 0 { 1.0 } else { 0.0 };
            optimizer.update(&mut x, Some(f), &gradient, &c, &jacobian).unwrap();
        }
        match seed {
            0 => assert!(
                optimizer.ending().unwrap().to_string().contains("disagrees"),
                "{:?}",
                optimizer.ending()
            ),
            _ => assert!(
                optimizer.outcome().is_some_and(Outcome::is_success)
                    && problem.values(&x, &mut [0.0]) < problem.best + 3e-3
            ),
        }
        said.extend(warnings(&mut optimizer));
    }
    assert!(said.len() <= 2, "{said:?}");
}

#[test]
fn warm_solves_draw_a_curve_and_its_slope() {
    let (problem, mut warm) = (hs43(), driver::optimizer(&hs43(), ""));
    let (mut x, mut spent) = (problem.start.clone(), [0; 2]);
    for limit in (0..8).map(|k| [0.3 * f64::from(k); 3]) {
        let mut cold = driver::optimizer(&problem, "");
        for optimizer in [&mut warm, &mut cold] {
            optimizer.set_constraint_bounds(None, Some(&limit)).unwrap();
        }
        spent[0] +=
            finish(&mut warm, &problem, &mut x, |optimizer, _| *optimizer = reloaded(optimizer));
        spent[1] += finish(&mut cold, &problem, &mut problem.start.clone(), |_, _| {});
        assert_eq!(warm.outcome(), Some(Outcome::Converged));
        let [warm, cold] = [&warm, &cold].map(|optimizer| optimizer.solution().unwrap());
        approx::assert_relative_eq!(warm.objective, cold.objective, max_relative = 1e-5);
        approx::assert_abs_diff_eq!(warm.multipliers[..], cold.multipliers[..], epsilon = 1e-2);
    }
    assert!(spent[0] <= spent[1], "{spent:?}");
}

#[test]
fn inexact_gradients_of_any_scale_do_not_settle_while_steps_gain() {
    for (options, scale) in
        FOLLOWING[..2].iter().flat_map(|options| [1e4, 1e8, 1e12].map(|scale| (options, scale)))
    {
        let problem = bowl(0.2, scale);
        let mut optimizer =
            driver::optimizer(&problem, &format!("{options} inexact_gradients=true"));
        let mut x = problem.start.clone();
        while optimizer.outcome().is_none() {
            let (mut c, mut gradient, mut jacobian) = ([0.0], [0.0; 4], [0.0; 4]);
            let f = problem.values(&x, &mut c);
            problem.gradients(&x, &mut gradient, &mut jacobian);
            let largest = gradient.iter().fold(f64::MIN_POSITIVE, |most, g| g.abs().max(most));
            optimizer
                .update(&mut x, Some(f), &gradient.map(|g| g / largest), &c, &jacobian)
                .unwrap();
        }
        let found = problem.values(&x, &mut [0.0]) / problem.best;
        assert!(found < 1.01, "{options}, {scale:e}: {found}; {:?}", optimizer.ending());
    }
}

#[test]
fn inexact_gradients_do_not_settle_far_above_an_earlier_point() {
    // The gradients lead from the minimum at 0.2 to 0.45. In the second run the values move there unannounced.
    let (valued, sloped) = (bowl(0.2, 1.0), bowl(0.45, 1.0));
    for (options, moves) in
        FOLLOWING[..2].iter().flat_map(|options| [(options, false), (options, true)])
    {
        let mut optimizer =
            driver::optimizer(&valued, &format!("{options} inexact_gradients=true"));
        let mut x = [0.2; 4];
        while optimizer.outcome().is_none() {
            let (mut c, mut gradient, mut jacobian) = ([0.0], [0.0; 4], [0.0; 4]);
            let has_moved = moves && optimizer.counts().values > 0;
            let f =
                if has_moved { sloped.values(&x, &mut c) + 0.5 } else { valued.values(&x, &mut c) };
            sloped.gradients(&x, &mut gradient, &mut jacobian);
            optimizer.update(&mut x, Some(f), &gradient, &c, &jacobian).unwrap();
        }
        let (outcome, centre) =
            if moves { (Outcome::Settled, 0.45) } else { (Outcome::Stalled, 0.2) };
        assert_eq!(optimizer.outcome(), Some(outcome), "{options}: {:?}", optimizer.ending());
        approx::assert_abs_diff_eq!(x[..], [centre; 4][..], epsilon = 1e-2);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), cases: 150, ..Default::default() })]

    #[test]
    fn any_changes_at_any_moments_end_at_the_last_problems_solution(
        changes in prop::collection::vec((0..25, -1.0..2.0, -6..6, 0..4), 1..4),
        (preset, updates) in (0..2_usize, any::<bool>()),
    ) {
        let mut problem = bowl(0.0, 1.0);
        let (mut optimizer, mut x) = (driver::optimizer(&problem, FOLLOWING[preset]), problem.start.clone());
        for (calls, centre, power, kind) in changes {
            for _ in 0..calls {
                if updates { update(&mut optimizer, &problem, &mut x); } else { driver::answer(&mut optimizer, &problem); }
            }
            match kind {
                0 => optimizer.interrupt(),
                1 => optimizer.set_bounds(Some(&[-4.0; 4]), Some(&[4.0, 4.0, 1.9 + 0.1 * centre, 4.0])).unwrap(),
                _ => {}
            }
            // MMA's constants suit functions of a moderate size.
            problem = bowl(centre, 10_f64.powi(if preset == 0 { power } else { 0 }));
            optimizer.problem_changed();
            optimizer = reloaded(&optimizer);
        }
        if updates { finish(&mut optimizer, &problem, &mut x, |_, _| {}); } else { optimizer = driver::finish(optimizer, &problem); }
        let found = optimizer.solution().unwrap().objective / problem.best;
        prop_assert!(optimizer.outcome() == Some(Outcome::Converged) && (found - 1.0).abs() < 1e-4, "{found}, {:?}", optimizer.ending());
    }
}
