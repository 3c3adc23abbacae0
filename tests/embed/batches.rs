//! Differences side by side: a batch changes no bit of a run, and a pattern saves analyses.

use crate::driver::{self, PRESETS, reloaded};
use crate::formats::through_the_record;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use saoi::{Error, IndexBase, Notice, Optimizer, Outcome, Request};
use saoi_problems::{Problem, cant5, hs43, hs71, rosenbrock, stepped_sparse};

/// Gives the objective at a point, and sets the constraints.
type Analysis<'a> = &'a dyn Fn(&[f64], &mut [f64]) -> f64;

/// Asks for a batch, and gives its points with their values; `None` once the run is done.
fn ask(optimizer: &mut Optimizer, most: usize, analyse: Analysis<'_>) -> Option<[Vec<f64>; 3]> {
    let m = optimizer.constraints();
    let batch = optimizer.ask_batch(most).unwrap();
    assert!((1..=most).contains(&batch.count));
    let mut c = vec![0.0; batch.count * m];
    let f = batch.iter().enumerate().map(|(k, x)| analyse(x, &mut c[k * m..][..m])).collect();
    (batch.request != Request::Done).then(|| [batch.points.to_vec(), f, c])
}

/// Runs to the end, and gives every iteration and warning, and the result, with all their bits.
fn trace(optimizer: &mut Optimizer, most: usize, analyse: Analysis<'_>) -> String {
    optimizer.listen(true);
    while let Some([_, f, c]) = ask(optimizer, most, analyse) {
        optimizer.tell_batch(&f, &c).unwrap();
    }
    let notices = std::iter::from_fn(|| optimizer.next_notice());
    let told: Vec<Notice> = notices
        .filter(|notice| matches!(notice, Notice::Iteration(_) | Notice::Warning(_)))
        .collect();
    format!("{told:?} {:?} {:?}", optimizer.solution(), optimizer.ending())
}

fn differenced(problem: &Problem, options: &str) -> Optimizer {
    driver::optimizer(problem, &format!("{options} finite_diff=true outermax=12"))
}

/// Fails at so many points in a hundred, and always at the same ones.
fn fails(x: &[f64], seed: u32, percent: u32) -> bool {
    let bytes: Vec<u8> = x.iter().flat_map(|x| x.to_le_bytes()).chain(seed.to_le_bytes()).collect();
    crc32fast::hash(&bytes).wrapping_mul(0x9e37_79b9) / (u32::MAX / 100) < percent
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_size_of_a_batch_changes_no_bit(
        which in 0..6usize,
        preset in prop::sample::select(&PRESETS[..]),
        most in prop::sample::select(&[2, 3, 7, usize::MAX][..]),
        percent in prop::sample::select(&[0, 10, 65][..]),
        digits in prop::sample::select(&[16, 6][..]),
        seed: u32,
    ) {
        let problem = [hs71, hs43, cant5, rosenbrock, || stepped_sparse(4)].get(which).map(|make| make());
        let rounded = |value: f64| format!("{value:.digits$e}").parse::<f64>().unwrap();
        let make = || problem.as_ref().map_or_else(|| chain(9, &format!("{preset} outermax=12")), |problem| differenced(problem, preset));
        let start = make().x().to_vec();
        let analyse = |x: &[f64], c: &mut [f64]| {
            let f = problem.as_ref().map_or(0.0, |problem| problem.values(x, c));
            let f = if problem.is_some() { f } else { chain_values(x, c) };
            c.iter_mut().for_each(|c| *c = rounded(*c));
            if x != start && fails(x, seed, percent) { f64::NAN } else { rounded(f) }
        };
        let [mut alone, mut batched] = [make(), make()];
        prop_assert_eq!(trace(&mut alone, 1, &analyse), trace(&mut batched, most, &analyse));
        // Only a gradient that cannot be had at all wastes the points ahead.
        prop_assert!(percent > 10 || alone.counts() == batched.counts());
    }
}

#[test]
fn a_gradient_comes_in_one_batch_and_its_failed_points_in_the_next() {
    let problem = cant5();
    let mut optimizer = differenced(&problem, "preset=legacy");
    let analyse = |x: &[f64], c: &mut [f64]| problem.values(x, c);
    let [start, f, c] = ask(&mut optimizer, 9, &analyse).unwrap();
    optimizer.tell_batch(&f, &c).unwrap();
    let moves = |points: &[f64]| -> Vec<(usize, bool)> {
        let moved =
            points.iter().zip(start.iter().cycle()).enumerate().filter(|(_, (x, from))| x != from);
        moved.map(|(k, (x, from))| (k % 5, x > from)).collect()
    };
    let [points, mut f, mut c] = ask(&mut optimizer, 9, &analyse).unwrap();
    assert_eq!(moves(&points), [0, 1, 2, 3, 4].map(|i| (i, true)));
    assert_eq!(ask(&mut optimizer, 9, &analyse).unwrap()[0], points);
    (f[1], c[3]) = (f64::NAN, f64::INFINITY);
    optimizer.tell_batch(&f, &c).unwrap();
    let [points, f, c] = ask(&mut optimizer, 9, &analyse).unwrap();
    assert_eq!(moves(&points), [(1, false), (3, false)]);
    optimizer.tell_batch(&f, &c).unwrap();
    let counts = optimizer.counts();
    assert_eq!((counts.values, counts.failures, optimizer.iteration().unwrap().number), (8, 2, 0));
}

#[test]
fn misuse_of_a_batch_is_refused_and_loses_nothing() {
    let problem = cant5();
    let analyse = |x: &[f64], c: &mut [f64]| problem.values(x, c);
    let [mut optimizer, mut plain] = [(); 2].map(|()| differenced(&problem, "preset=legacy"));
    optimizer.listen(true);
    assert!(matches!(optimizer.tell_batch(&[1.0], &[1.0]), Err(Error::Order(_))));
    assert!(optimizer.ask_batch(0).unwrap_err().to_string().contains("most = 0"));
    driver::advance(&mut optimizer, &problem, 1);
    let [_, f, c] = ask(&mut optimizer, 3, &analyse).unwrap();
    for (f, c, fault) in [(&f[..2], &c[..], "objectives"), (&f[..], &c[..1], "constraints")] {
        let error = optimizer.tell_batch(f, c).unwrap_err().to_string();
        assert!(error.contains(&format!("{fault} of this batch should have 3")), "{error}");
    }
    optimizer.tell_values(f[0], &c[..1]).unwrap();
    assert_eq!(optimizer.batch_len(), 0);
    assert_eq!(optimizer.ask_batch(9).unwrap().count, 4);
    optimizer.ask().unwrap();
    assert_eq!(optimizer.batch_len(), 1);
    assert_eq!(trace(&mut optimizer, 2, &analyse), trace(&mut plain, 1, &analyse));
}

#[test]
fn new_bounds_hold_for_a_batch_that_is_asked_for_again() {
    let problem = cant5();
    let mut optimizer = differenced(&problem, "preset=legacy");
    driver::advance(&mut optimizer, &problem, 1);
    assert_eq!(optimizer.ask_batch(9).unwrap().count, 5);
    let mut upper = problem.upper.clone();
    upper[3] = problem.start[3];
    optimizer.set_bounds(Some(&problem.lower), Some(&upper)).unwrap();
    assert!(optimizer.ask_batch(9).unwrap().iter().all(|x| x[3] <= upper[3]));
}

#[test]
fn a_checkpoint_inside_a_batch_takes_its_answers() {
    let analyse = |x: &[f64], c: &mut [f64]| {
        let f = chain_values(x, c);
        if fails(x, 3, 15) { f64::NAN } else { f }
    };
    for preset in ["preset=auto", "preset=legacy"] {
        let [mut whole, mut saved] = [(); 2].map(|()| chain(9, &format!("{preset} outermax=6")));
        trace(&mut whole, 4, &analyse);
        while let Some([_, f, c]) = ask(&mut saved, 4, &analyse) {
            // Another release keeps the points ahead too, and asks for the same ones next.
            let mut other = through_the_record(&saved);
            saved = reloaded(&saved);
            for run in [&mut saved, &mut other] {
                run.tell_batch(&f, &c).unwrap();
            }
            assert_eq!(
                (other.counts().values, other.counts().failures),
                (saved.counts().values, saved.counts().failures)
            );
            saved = reloaded(&saved);
        }
        assert_eq!(
            (saved.solution(), saved.counts().values),
            (whole.solution(), whole.counts().values)
        );
    }
}

#[test]
fn the_record_keeps_the_points_that_were_analysed_ahead() {
    let problem = cant5();
    let analyse = |x: &[f64], c: &mut [f64]| problem.values(x, c);
    let mut saved = differenced(&problem, "preset=legacy");
    driver::advance(&mut saved, &problem, 1);
    let [_, mut f, c] = ask(&mut saved, 9, &analyse).unwrap();
    (f[0], f[2]) = (f64::NAN, f64::NAN);
    saved.tell_batch(&f, &c).unwrap();
    let mut loaded = through_the_record(&saved);
    assert_eq!(loaded.ask_batch(9).unwrap().count, 2);
    assert_eq!(trace(&mut loaded, 9, &analyse), trace(&mut saved, 9, &analyse));
}

/// The least `x[n-1]` with `x[i+1] >= 1 + x[i]^2 / 8`; the objective ignores all other variables.
fn chain_values(x: &[f64], c: &mut [f64]) -> f64 {
    for (i, c) in c.iter_mut().enumerate() {
        *c = 1.0 + x[i] * x[i] / 8.0 - x[i + 1];
    }
    x[x.len() - 1]
}

fn chain(n: usize, options: &str) -> Optimizer {
    let start: Vec<f64> = (0..n).map(|i| 2.5 + 0.3 * (i as f64).sin()).collect();
    let mut optimizer = Optimizer::new(&start, &vec![1.0; n], &vec![4.0; n], n - 1).unwrap();
    optimizer.settings_mut().apply(&format!("finite_diff=true {options}")).unwrap();
    let starts: Vec<i64> = (0..n as i64).map(|row| 2 * row).collect();
    let columns: Vec<i64> = (0..n as i64 - 1).flat_map(|row| [row, row + 1]).collect();
    optimizer.set_sparsity(&starts, &columns, IndexBase::Zero).unwrap();
    optimizer
}

#[test]
fn columns_that_share_no_row_share_a_point() {
    let n = 200;
    let mut optimizer = chain(n, "");
    trace(&mut optimizer, 8, &chain_values);
    assert_eq!(optimizer.outcome(), Some(Outcome::Converged));
    // The recursion's fixed point.
    approx::assert_relative_eq!(
        optimizer.solution().unwrap().objective,
        4.0 - 8f64.sqrt(),
        max_relative = 1e-4
    );
    // The first gradient takes n analyses, and all later ones together take fewer.
    assert!(optimizer.counts().values < 2 * n as u64, "{:?}", optimizer.counts());
}

#[test]
fn a_shared_point_does_not_hide_an_objective_that_wakes_up() {
    // While x[4] = 0 the objective ignores x[0] and x[2]; later their equal steps would cancel.
    let analyse = |x: &[f64], c: &mut [f64]| {
        (c[0], c[1]) = (x[0] + x[1] - 9.0, x[2] + x[3] - 9.0);
        x[4] * (x[0] - x[2]) - x[4]
    };
    for preset in ["preset=auto", "preset=legacy"] {
        let mut optimizer =
            Optimizer::new(&[0.5, 0.5, 0.5, 0.5, 0.0], &[0.0; 5], &[1.0; 5], 2).unwrap();
        optimizer.settings_mut().apply(&format!("finite_diff=true {preset}")).unwrap();
        optimizer.set_sparsity(&[0, 2, 4], &[0, 1, 2, 3], IndexBase::Zero).unwrap();
        trace(&mut optimizer, 4, &analyse);
        approx::assert_relative_eq!(
            optimizer.solution().unwrap().objective,
            -2.0,
            max_relative = 1e-6
        );
    }
}
