//! Checkpoints of other releases open whole, and finish without repeating an analysis.

use crate::driver::{self, PRESETS};
use crate::install::checkout;
use crate::{catalogue, local};
use saoi::{Optimizer, Request};
use saoi_problems::{Problem, camelback, cant5, hs43, hs71, rosenbrock, stepped_sparse, twobar};

/// All that a caller can see of a run.
fn view(optimizer: &Optimizer) -> String {
    let needed: Vec<usize> = optimizer.needed_rows().collect();
    let request = optimizer.request().map(|request| (request, optimizer.x(), needed));
    let problem = (optimizer.bounds(), optimizer.is_sparse(), optimizer.jacobian_len());
    let options = (optimizer.settings(), optimizer.effective_settings(), optimizer.random());
    let points = (optimizer.solution(), optimizer.iterate(), optimizer.iteration());
    let work = (optimizer.counts(), optimizer.was_accepted(), optimizer.ending());
    format!("{request:?} {problem:?} {options:?} {points:?} {work:?}")
}

/// The run as a release with another layout of the method's state would load it.
pub fn through_the_record(optimizer: &Optimizer) -> Optimizer {
    let mut bytes = optimizer.to_bytes(&[]).unwrap();
    let tag = concat!(env!("CARGO_PKG_VERSION"), "/").as_bytes();
    let at = bytes.windows(tag.len()).position(|window| window == tag).unwrap();
    bytes[at] = b'x';
    let checksum = crc32fast::hash(&[&bytes[40..], &bytes[..36]].concat());
    bytes[36..40].copy_from_slice(&checksum.to_le_bytes());
    Optimizer::from_bytes(&bytes).unwrap().0
}

/// Answers so many requests, and gives the points whose values were asked for.
fn analysed(optimizer: &mut Optimizer, problem: &Problem, requests: usize) -> Vec<Vec<f64>> {
    let mut points = Vec::new();
    for _ in 0..requests {
        if driver::ask(optimizer) == Request::Values {
            points.push(optimizer.x().to_vec());
        }
        if !driver::answer(optimizer, problem) {
            break;
        }
    }
    points
}

#[test]
fn the_record_alone_takes_a_run_up_at_any_moment() {
    let every_preset = PRESETS.map(|preset| (hs71(), preset));
    let others = [
        (rosenbrock(), ""),
        (rosenbrock(), "preset=legacy"),
        (stepped_sparse(6), "needed_rows=true"),
        (twobar(), "finite_diff=true"),
        (cant5(), "preset=legacy finite_diff=true structure=2"),
        (cant5(), "preset=legacy approx=6"),
        (cant5(), "preset=legacy approx=100"),
        (cant5(), "preset=legacy approx=101 force_converge=3"),
        (hs43(), "check_grad=true"),
        (camelback(), "multimodal=true"),
    ];
    for (problem, options) in every_preset.into_iter().chain(others) {
        let whole = driver::finish(driver::optimizer(&problem, options), &problem);
        let best = whole.solution().unwrap().objective;
        for turn in 0..48 {
            let (mut saved, context) =
                (driver::optimizer(&problem, options), format!("{options}, {turn}"));
            let before = analysed(&mut saved, &problem, turn / 2);
            if turn % 2 == 1 {
                driver::ask(&mut saved);
            }
            let mut loaded = through_the_record(&saved);
            assert_eq!(view(&loaded), view(&saved), "{context}");
            // Near the end a step may vanish, and ask for the iterate again.
            let next = analysed(&mut loaded, &problem, 3);
            assert!(turn > 16 || next.iter().all(|x| !before.contains(x)), "{context}");
            driver::assert_solves(&driver::finish(loaded, &problem), &problem, best, &context);
        }
    }
}

#[test]
fn the_record_alone_takes_up_a_challenge_at_any_moment() {
    let ring = driver::ring(1.0);
    for (preset, requests) in
        PRESETS.into_iter().flat_map(|preset| (1..24).map(move |k| (preset, k)))
    {
        let mut saved = driver::optimizer(&ring, preset);
        analysed(&mut saved, &ring, requests);
        let ended = driver::finish(through_the_record(&saved), &ring);
        driver::assert_solves(
            &ended,
            &ring,
            0.1 + 7.99f64.sqrt(),
            &format!("{preset}, {requests}"),
        );
    }
}

#[test]
fn auto_goes_on_from_its_past_analyses() {
    let problem = rosenbrock();
    let mut saved = driver::optimizer(&problem, "");
    driver::advance(&mut saved, &problem, 20);
    let mut loaded = through_the_record(&saved);
    let steps = [&mut saved, &mut loaded].map(|run| analysed(run, &problem, 1).remove(0));
    let iterate = saved.iterate().unwrap().x;
    // Without its pairs it would go down the gradient, across the valley.
    let [kept, rebuilt] = steps.map(|x| (x[1] - iterate[1]).atan2(x[0] - iterate[0]));
    approx::assert_abs_diff_eq!(kept, rebuilt, epsilon = 0.05);
}

/// Each sample was saved after five requests, with its name as the user's bytes. They stand for
/// users' files: a change that they do not survive is mended in the code, never by writing them again.
#[test]
fn the_samples_of_every_format_load_and_finish() {
    let dense = PRESETS.map(|preset| (preset.trim_start_matches("preset="), hs71(), preset));
    let others = [
        ("sparse", stepped_sparse(6), "needed_rows=true"),
        ("differences", twobar(), "finite_diff=true"),
        ("unconstrained", rosenbrock(), "preset=legacy"),
    ];
    for (name, problem, options) in dense.into_iter().chain(others) {
        let mut fresh = driver::optimizer(&problem, options);
        driver::advance(&mut fresh, &problem, 5);
        let (request, counts, settings) =
            (fresh.request(), fresh.counts(), fresh.settings().clone());
        let best = driver::finish(fresh, &problem).solution().unwrap().objective;
        for format in [1, 2, 3, 4] {
            let path = checkout().join(format!("tests/embed/format-{format}/{name}.checkpoint"));
            let (loaded, bytes) = Optimizer::load(&path).unwrap();
            assert_eq!((&bytes[..], loaded.request()), (name.as_bytes(), request));
            assert_eq!(
                (loaded.counts().values, loaded.counts().gradients),
                (counts.values, counts.gradients)
            );
            // Five requests may take this release less far, and each iteration has its own draw.
            let [stored, given] = [loaded.settings(), &settings].map(|settings| {
                let mut settings = settings.clone();
                settings.set("drand0", "0").unwrap();
                settings
            });
            assert_eq!(stored, given, "{name}");
            let solution = loaded.solution().unwrap();
            let mut constraints = vec![0.0; problem.m()];
            approx::assert_relative_eq!(
                solution.objective,
                problem.values(solution.x, &mut constraints)
            );
            assert_eq!(view(&through_the_record(&loaded)), view(&loaded), "{name}");
            driver::assert_solves(&driver::finish(loaded, &problem), &problem, best, name);
        }
    }
}

/// One was saved after 24 requests, and the other amid the search.
#[test]
fn the_samples_with_local_constraints_and_with_a_catalogue_load_and_finish() {
    let load = |name: &str| {
        let path = checkout().join(format!("tests/embed/format-4/{name}.checkpoint"));
        let (loaded, bytes) = Optimizer::load(&path).unwrap();
        assert_eq!(bytes, name.as_bytes());
        assert_eq!(view(&through_the_record(&loaded)), view(&loaded), "{name}");
        loaded
    };
    let (loaded, problem) = (load("local"), saoi_problems::ten_bar_stress());
    assert_eq!(loaded.local_constraints(), [problem.m()]);
    local::assert_near(&driver::finish(loaded, &problem), &problem, "a sample");

    let (loaded, problem) = (load("catalogue"), saoi_problems::ten_bar());
    assert!(loaded.choices().eq((0..10).map(|i| (i, &catalogue::SECTIONS[..]))));
    approx::assert_relative_eq!(
        loaded.continuous_optimum().unwrap().1,
        5482.83,
        max_relative = 1e-4
    );
    catalogue::assert_picks(
        &driver::finish(loaded, &problem),
        &problem,
        catalogue::TEN_BAR_BEST,
        0.01,
    );
}
