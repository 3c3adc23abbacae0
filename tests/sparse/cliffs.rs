//! Problems on which a subproblem solver could idle. Work is counted, never timed.

use super::{assert_same_iterates, assert_solved, shapes::planted, support::solve};
use approx::assert_relative_eq;
use saoi_problems::{Problem, Sparsity, densities};
use std::f64::consts::PI;

/// The least `h^2 sum((y - yd)^2 + 1e-3 u^2)` with `K y / h^2 = u + source` on a square grid, where
/// `K` is the five-point Laplacian, `yd = sin(pi s) sin(pi t)` and `u` is within `controls`.
fn poisson_control(side: usize, source: f64, controls: [f64; 2]) -> Problem {
    let (cells, h) = (side * side, 1.0 / (side + 1) as f64);
    let wave = move |k: usize| (PI * h * (k + 1) as f64).sin();
    let wanted = move |cell: usize| wave(cell / side) * wave(cell % side);
    let row = move |cell: usize| {
        let (i, j, off) = (cell / side, cell % side, -1.0 / (h * h));
        let entries = [
            (i > 0, cell.wrapping_sub(side), off),
            (j > 0, cell.wrapping_sub(1), off),
            (true, cell, -4.0 * off),
            (j + 1 < side, cell + 1, off),
            (i + 1 < side, cell + side, off),
            (true, cells + cell, -1.0),
        ];
        entries.into_iter().filter(|entry| entry.0).map(|entry| (entry.1, entry.2))
    };
    let values = move |x: &[f64], c: &mut [f64]| {
        for (cell, c) in c.iter_mut().enumerate() {
            *c = row(cell).map(|(i, slope)| slope * x[i]).sum::<f64>() - source;
        }
        let cost = |k: usize| (x[k] - wanted(k)).powi(2) + 1e-3 * x[cells + k].powi(2);
        h * h * (0..cells).map(cost).sum::<f64>()
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        for k in 0..cells {
            (gf[k], gf[cells + k]) =
                (2.0 * h * h * (x[k] - wanted(k)), 2e-3 * h * h * x[cells + k]);
        }
        jacobian.iter_mut().zip((0..cells).flat_map(row)).for_each(|(slot, entry)| *slot = entry.1);
    };
    let mut sparsity = Sparsity { row_start: vec![0], column: Vec::new() };
    for cell in 0..cells {
        sparsity.column.extend(row(cell).map(|entry| entry.0));
        sparsity.row_start.push(sparsity.column.len());
    }
    let bounds = |state: f64, control: f64| [vec![state; cells], vec![control; cells]].concat();
    let mut problem =
        Problem::new("poisson_control", vec![0.0; 2 * cells], cells, values, gradients)
            .with_bounds(
                &bounds(f64::NEG_INFINITY, controls[0]),
                &bounds(f64::INFINITY, controls[1]),
            )
            .with_equalities(0..cells);
    problem.sparsity = Some(sparsity);
    problem
}

#[test]
fn poisson_control_takes_a_few_analyses_on_any_grid() {
    for (side, source, most_passes) in [(20, 0.0, 40), (90, 0.0, 40), (90, 3.0, 200)] {
        let record =
            assert_solved(&poisson_control(side, source, [0.0, 10.0]), "max_evaluations=6");
        let passes = record.optimizer.counts().passes;
        assert!(passes <= most_passes, "{side}, {source}: {passes} passes");
    }
}

#[test]
fn poisson_control_within_its_bounds_has_the_optimum_of_its_one_mode() {
    // `yd` is an eigenvector of `K / h^2`, and `h^2 sum(yd^2) = 1/4`.
    let (side, h) = (80, 1.0 / 81.0);
    let eigenvalue = 8.0 * ((0.5 * PI * h).sin() / h).powi(2);
    let weight = 1e-3 * eigenvalue * eigenvalue;
    let record = assert_solved(&poisson_control(side, 0.0, [0.0, 20.0]), "max_evaluations=6");
    assert_relative_eq!(record.objective(), 0.25 * weight / (1.0 + weight), max_relative = 1e-6);
}

#[test]
fn a_curved_valley_in_many_variables_takes_a_few_passes_an_analysis() {
    let values = |x: &[f64], _: &mut [f64]| {
        (x[0] - 1.0).powi(2) + 100.0 * x[1..].iter().map(|y| (y - x[0] * x[0]).powi(2)).sum::<f64>()
    };
    let gradients = |x: &[f64], gf: &mut [f64], _: &mut [f64]| {
        (1..x.len()).for_each(|i| gf[i] = 200.0 * (x[i] - x[0] * x[0]));
        gf[0] = 2.0 * (x[0] - 1.0) - 2.0 * x[0] * gf[1..].iter().sum::<f64>();
    };
    let problem = Problem::new("valley", vec![0.0; 2000], 0, values, gradients).with_box(-2.0, 2.0);
    let record = solve(&problem, "");
    let counts = record.optimizer.counts();
    assert!(record.objective() < 1e-10, "{}", record.message());
    assert!(counts.values < 400 && counts.passes < 8 * counts.values, "{counts:?}");
}

#[test]
fn powells_badly_scaled_function_takes_few_passes() {
    let residuals = |x: &[f64]| [1e4 * x[0] * x[1] - 1.0, (-x[0]).exp() + (-x[1]).exp() - 1.0001];
    let values = move |x: &[f64], _: &mut [f64]| residuals(x).iter().map(|r| r * r).sum();
    let gradients = move |x: &[f64], gf: &mut [f64], _: &mut [f64]| {
        let [product, sum] = residuals(x);
        (0..2).for_each(|i| gf[i] = 2e4 * product * x[1 - i] - 2.0 * sum * (-x[i]).exp());
    };
    let problem = Problem::new("powell_badly_scaled", vec![0.0, 1.0], 0, values, gradients);
    let record = solve(&problem, "");
    // The proof counts an objective near 0 as 0.01, so the tolerance of 1e-6 promises 1e-8.
    assert!(record.objective() < 1e-8, "{}: {}", record.objective(), record.message());
    assert!(record.optimizer.counts().passes < 20_000, "{:?}", record.optimizer.counts());
}

#[test]
fn infeasible_starts_take_a_few_passes_an_analysis_on_any_shape() {
    let (side, n) = (30, 900);
    let cell = |j: usize| j / (side - 1) * side + j % (side - 1);
    let seed = 0;
    for problem in [
        planted(seed, [n, 841], |j| [0, 1, side, side + 1].map(|k| cell(j) + k).to_vec()),
        planted(seed, [n, 440], |j| (2 * j..2 * j + 3).chain(n - 5..n).collect()),
        planted(seed, [n, 440], |j| if j < 20 { 0..n } else { 2 * j..2 * j + 3 }.collect()),
    ] {
        let counts = assert_solved(&problem, "").optimizer.counts();
        assert!(counts.values <= 40 && counts.passes <= 15 * counts.values, "{counts:?}");
    }
}

#[test]
fn the_mma_family_takes_the_same_steps_by_expansions_as_by_its_dual() {
    let mut problem = planted(0, [12, 40], |_| (0..12).collect());
    for method in ["mma", "gcmma", "mixed", "mma mma_a=1", "mma mma_d=0", "mixed mma_c=0.01"] {
        for has_equality in [false, true] {
            problem.equality[0] = has_equality;
            let [newton, interior] = ["newton", "interior"].map(|solver| {
                solve(&problem, &format!("preset={method} outermax=5 solver={solver}"))
            });
            assert_same_iterates(&interior, &newton);
        }
    }
}

#[test]
fn mma_takes_few_passes_with_many_more_rows_than_variables() {
    let problem = planted(0, [20, 1000], |_| (0..20).collect());
    let counts = assert_solved(&problem, "preset=mma").optimizer.counts();
    assert!(counts.passes <= 30 * counts.values, "{counts:?}");
}

#[test]
fn mma_is_no_slower_on_a_finer_mesh() {
    let [coarse, fine] = [200, 700].map(|side| {
        let record = solve(&densities(side, 1), "preset=mma outermax=2");
        record.iterations()[2].objective / record.iterations()[0].objective
    });
    assert!(fine < 1.1 * coarse, "{fine} against {coarse}");
}
