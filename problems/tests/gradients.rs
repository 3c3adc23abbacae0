//! Every problem's gradients agree with central differences of its values.

use saoi_problems::*;

fn dense_jacobian(problem: &Problem, entries: Vec<f64>) -> Vec<f64> {
    let mut dense = vec![0.0; problem.n() * problem.m()];
    for (entry, (j, i)) in entries.into_iter().zip(problem.jacobian_positions()) {
        dense[j * problem.n() + i] = entry;
    }
    dense
}

/// The objective, then the rows.
fn functions(problem: &Problem, x: &[f64]) -> Vec<f64> {
    let mut all = vec![f64::NAN; 1 + problem.m()];
    all[0] = problem.values(x, &mut all[1..]);
    all
}

fn assert_gradients_match_differences(problem: &Problem) {
    let n = problem.n();
    // Away from the start, whose symmetry could hide a wrong index.
    let x: Vec<f64> = (0..n)
        .map(|i| {
            let shift = 0.01 * (1.0 + 7.0 * i as f64).sin() * problem.start[i].abs().max(1e-4);
            (problem.start[i] + shift).clamp(problem.lower[i], problem.upper[i])
        })
        .collect();
    let (mut gf, mut entries) = (vec![f64::NAN; n], vec![f64::NAN; problem.jacobian_len()]);
    problem.gradients(&x, &mut gf, &mut entries);
    let exact = [gf, dense_jacobian(problem, entries)].concat();
    for i in (0..n).step_by(1 + n / 40) {
        let step = 1e-5 * x[i].abs().max(1e-5);
        let [ahead, behind] = [step, -step].map(|step| {
            let mut moved = x.clone();
            moved[i] += step;
            functions(problem, &moved)
        });
        for j in 0..=problem.m() {
            let (difference, exact) = ((ahead[j] - behind[j]) / (2.0 * step), exact[j * n + i]);
            let rounding = 1e-12 * (1.0 + ahead[j].abs()) / step;
            assert!(
                (difference - exact).abs() <= 1e-5 * exact.abs() + rounding,
                "{problem:?}: function {j}, variable {i}: {exact} against {difference}"
            );
        }
    }
}

#[test]
fn the_twelve_and_their_relatives() {
    let relatives = [camelback(), stepped_sparse(20), loads(30, 5)];
    peer_table().iter().chain(&relatives).for_each(assert_gradients_match_differences);
}

#[test]
fn the_stepped_beams_optimum_agrees_with_published_values() {
    for (n, published) in [(20, 64244.83), (200, 63678.10), (20_000, 63665.15)] {
        let best = stepped_sparse(n).best;
        assert!((best - published).abs() < 0.05, "n = {n}: {best}");
    }
}

#[test]
fn the_catalogue() {
    catalogue().iter().for_each(assert_gradients_match_differences);
}

#[test]
fn the_springs() {
    assert_gradients_match_differences(&saoi_problems::springs(7, 1.0));
}

#[test]
fn the_mbb_beam_with_a_density_filter() {
    assert_gradients_match_differences(&mbb(6, 3, Filter::Density { radius: 2.2 }));
}

#[test]
fn problems_in_other_units() {
    for problem in [hs71(), stepped_sparse(6)] {
        let changed = problem.scale_objective(1e-3).scale_row(1, 50.0).scale_variable(2, 1e3);
        assert_gradients_match_differences(&changed);
    }
}
