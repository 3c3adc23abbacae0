use super::*;
use crate::problem::{LowRank, Pattern};
use std::sync::Arc;

/// The same subproblem with `s_i` in units of `units[i]`, and each row times a factor of its own.
fn in_other_units(instance: &Instance, dice: &mut Dice, units: &[f64]) -> Instance {
    let mut other = instance.clone();
    (other.relaxation, other.least_curvature) = (None, 1e-100);
    for (i, unit) in units.iter().enumerate() {
        other.gradient[i] *= unit;
        other.curvature[i] *= unit * unit;
        other.lower[i] /= unit;
        other.upper[i] /= unit;
        if let Some(LowRank { added, removed }) = &mut other.low_rank {
            added.iter_mut().chain(removed).for_each(|vector| vector[i] *= unit);
        }
    }
    for row in 0..instance.values.len() {
        let (span, factor) =
            (instance.jacobian.pattern.row(row), 10f64.powf(dice.between(-8.0, 8.0)));
        for k in 0..span.len {
            let unit = units[span.variable(k)];
            other.jacobian.values[span.start + k] *= factor * unit;
            other.row_curvature[span.start + k] *= factor * unit * unit;
        }
        other.values[row] *= factor;
        other.least[row] /= factor;
        other.most[row] /= factor;
    }
    other
}

#[test]
fn the_step_does_not_depend_on_units() {
    for seed in 0..200 {
        let (mut dice, mut instance) = varied(seed);
        instance.relaxation = None;
        let exponents = dice.vector(instance.gradient.len(), -6.0, 6.0);
        let units: Vec<f64> = exponents.iter().map(|&exponent| 10f64.powf(exponent)).collect();
        let (mut step, effort) =
            solve(&in_other_units(&instance, &mut dice, &units), "solver=interior");
        assert_eq!(effort.status, Status::Solved, "seed {seed}");
        step.s.iter_mut().zip(&units).for_each(|(s, unit)| *s *= unit);
        let apart = distance(&step, &solve(&instance, "solver=interior").0);
        assert!(apart < 1e-6, "seed {seed}: {apart:e}");
    }
}

#[test]
fn a_box_without_sides_and_an_objective_without_slope_are_solved() {
    for seed in 0..200 {
        let (_, mut instance) = varied(seed);
        if seed % 2 == 0 {
            instance.gradient.fill(0.0);
        }
        if seed % 3 != 0 {
            instance.lower.fill(-1e20);
            instance.upper.fill(1e20);
            instance.curvature.fill(3.0);
        }
        let (step, effort) = solve(&instance, "solver=interior");
        assert_eq!(effort.status, Status::Solved, "seed {seed}");
        assert!(instance.kkt_error(&step) < 1e-7, "seed {seed}");
    }
}

/// Equalities that fix the second differences of the step, as a beam's equilibrium does, and some
/// slack rows that make the factor dense. The solution is a parabola.
fn beam(n: usize, full_rows: usize) -> (Instance, Vec<f64>) {
    let (mut starts, mut columns, mut slopes) = (vec![0], Vec::new(), Vec::new());
    for row in 0..n + full_rows {
        let differences = (0..=row.min(2)).rev().map(|back| (row - back, [1.0, -2.0, 1.0][back]));
        let entries: Vec<_> =
            if row < n { differences.collect() } else { (0..n).map(|i| (i, 1.0)).collect() };
        columns.extend(entries.iter().map(|entry| entry.0 as u32));
        slopes.extend(entries.iter().map(|entry| entry.1));
        starts.push(columns.len());
    }
    let load = 1.0 / (n * n) as f64;
    let mut instance = Instance {
        gradient: vec![1.0; n],
        curvature: (0..n).map(|i| if i % 2 == 0 { 1.0 } else { 1e-6 }).collect(),
        row_curvature: vec![0.0; slopes.len()],
        values: [vec![-load; n], vec![-(n as f64); full_rows]].concat(),
        lower: vec![-1.0; n],
        upper: vec![1.0; n],
        least: [vec![-1e8; n], vec![0.0; full_rows]].concat(),
        most: vec![1e8; n + full_rows],
        least_curvature: 1e-6,
        ..Instance::default()
    };
    instance.jacobian.values = slopes;
    instance.jacobian.pattern = Arc::new(Pattern::sparse(n, starts, columns, Vec::new()));
    let parabola = (1..=n).map(|i| 0.5 * load * (i * (i + 1)) as f64);
    (instance, parabola.collect())
}

#[test]
fn equalities_too_ill_conditioned_for_doubles_are_met() {
    for (n, full_rows) in [(3000, 0), (600, 60)] {
        let (instance, parabola) = beam(n, full_rows);
        for options in ["solver=interior", "solver=active_set"] {
            let (step, effort) = solve(&instance, options);
            assert_eq!(effort.status, Status::Solved, "n = {n}, {options}");
            let exact = Step { s: parabola.clone(), ..Step::default() };
            assert!(distance(&step, &exact) < 1e-6, "n = {n}, {options}");
        }
    }
}

#[test]
fn earlier_solves_leave_no_trace() {
    let mut solver = Solver::default();
    for seed in 0..100 {
        let (_, mut instance) = varied(seed);
        for options in ["solver=interior", "solver=active_set", "solver=interior"] {
            instance.gradient.reverse();
            let zeros = vec![0.0; instance.values.len()];
            let (used, _) = solve_from(&mut solver, &instance, options, zeros);
            let (fresh, _) = solve(&instance, options);
            assert!(used.s == fresh.s && used.multipliers == fresh.multipliers, "seed {seed}");
        }
    }
}

#[test]
fn omitted_rows_are_constants() {
    let mut instance = Instance::new(&mut Dice::new(3), 10, 4, false);
    instance.jacobian.pattern =
        Arc::new(Pattern::dense(10, 6, vec![true, false, false, false, false, true]));
    for (list, first, last) in [
        (&mut instance.values, -1.0, 5.0),
        (&mut instance.least, 0.0, 0.0),
        (&mut instance.most, 7.0, 7.0),
    ] {
        list.insert(0, first);
        list.push(last);
    }
    let (step, effort) = solve(&instance, "solver=interior");
    assert_eq!(effort.status, Status::Solved);
    assert_eq!((step.multipliers[0], step.multipliers[5]), (0.0, 7.0));
    assert!(instance.kkt_error(&step) < 1e-9);
}

#[test]
fn a_solve_ends_at_its_limits_with_a_step_in_the_box() {
    let instance = Instance::new(&mut Dice::new(1), 50, 40, true);
    for solver in ["auto", "interior", "active_set"] {
        let (step, effort) = solve(&instance, &format!("solver={solver} ksubmax=2"));
        assert_eq!((effort.status, effort.passes), (Status::PassLimit, 2));
        assert!((0..50).all(|i| (instance.lower[i]..=instance.upper[i]).contains(&step.s[i])));
        let (_, effort) = solve(&instance, &format!("solver={solver} tlimit=1e-300"));
        assert_eq!(effort.status, Status::TimeLimit);
    }
}
