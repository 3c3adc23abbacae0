//! What the methods spend, in passes and factorisations.

use super::*;
use crate::problem::{Matrix, Pattern};
use crate::settings::SolverConfig;

fn spend(instance: &Instance, options: &str) -> (Step, Status, Budget) {
    let mut settings = Settings::legacy();
    settings.apply(options).unwrap();
    let config = SolverConfig::from(&settings);
    let mut step = Step { multipliers: vec![0.0; instance.values.len()], ..Step::default() };
    let (mut budget, problem) = (Budget::new(config), instance.subproblem());
    let effort = Solver::default().solve_within(
        &mut Team::default(),
        config.method,
        &mut budget,
        &problem,
        &mut step,
    );
    (step, effort.status, budget)
}

/// The first subproblem of the least `w.x` with `B (1 / x) <= B 1`, from `x = 1`.
fn reciprocal_rows(n: usize, m: usize) -> Instance {
    let mut dice = Dice::new(7);
    let mut instance = Instance::new(&mut dice, n, m, false);
    let entries = dice.vector(n * m, 0.0, 1.0);
    instance.jacobian.values = entries.iter().map(|b| -b).collect();
    instance.row_curvature = entries.iter().map(|b| 2.0 * b).collect();
    (instance.gradient, instance.curvature) = (dice.vector(n, 0.5, 1.5), vec![1e-8; n]);
    (instance.lower, instance.upper, instance.relaxation) = (vec![-0.5; n], vec![1.0; n], None);
    (instance.values, instance.least, instance.most) = (vec![0.0; m], vec![0.0; m], vec![1e6; m]);
    instance
}

#[test]
fn many_dense_rows_in_play_cost_no_more_than_with_the_best_forced_method() {
    let instance = reciprocal_rows(300, 300);
    let (step, status, auto) = spend(&instance, "");
    assert!(status == Status::Solved && instance.kkt_error(&step) < 1e-9);
    let [active_set, newton] =
        ["solver=active_set", "solver=newton"].map(|options| spend(&instance, options).2);
    assert!(
        auto.passes <= active_set.passes + 1 && auto.factorisations <= active_set.factorisations
    );
    assert!(newton.factorisations > 3 * auto.factorisations, "{}", newton.factorisations);
}

#[test]
fn a_few_dense_rows_stay_with_newton() {
    let instance = reciprocal_rows(2000, 10);
    let [(auto, status, _), (newton, ..)] =
        ["", "solver=newton"].map(|options| spend(&instance, options));
    assert!(status == Status::Solved && auto.s == newton.s);
}

#[test]
fn an_allowance_ends_a_turn_and_ksubmax_the_solve() {
    let mut budget = Budget::new(SolverConfig { most_passes: 10, ..(&Settings::legacy()).into() });
    let team = &mut Team::default();
    for (passes, factorisations, status) in [
        (2, 4, None),
        (3, 0, Some(Status::Failed)),
        (1, 5, Some(Status::Failed)),
        (4, 0, Some(Status::PassLimit)),
    ] {
        budget.allow(effort::Allowance { passes: 3, factorisations: 5 });
        budget.passes += passes;
        budget.factorisations += factorisations;
        assert_eq!(budget.spent(team), status);
    }
}

/// With next to no curvature and a cost of 1e12, these are as hard as subproblems get.
#[test]
fn nearly_linear_programs_are_solved_or_given_up_within_the_budget() {
    let mut solved = 0;
    for seed in 0..100 {
        let (_, mut instance) = varied(seed);
        (instance.low_rank, instance.least_curvature) = (None, 1e-14);
        instance.curvature.fill(1e-14);
        instance.row_curvature.fill(0.0);
        instance.most.fill(1e12);
        let (step, status, budget) = spend(&instance, "");
        assert!(budget.passes <= 1470 && budget.factorisations <= 920, "seed {seed}");
        let is_inside = |(i, s): (usize, &f64)| (instance.lower[i]..=instance.upper[i]).contains(s);
        assert!(step.s.iter().enumerate().all(is_inside), "seed {seed}");
        solved += usize::from(status == Status::Solved);
    }
    assert!(solved >= 80, "{solved}");
}

/// The first subproblem of an infeasible start: a few of the short rows cannot be met in the box.
fn unreachable_rows(seed: u64) -> Instance {
    let (n, m, mut dice) = (600, 300, Dice::new(seed));
    let columns = (0..m).flat_map(|row| [0, 1, 2].map(|k| (2 * row + k) % n).map(|i| i as u32));
    let mut columns = Vec::from_iter(columns);
    columns[3 * m - 3..].sort_unstable();
    let pattern = Pattern::sparse(n, (0..=m).map(|row| 3 * row).collect(), columns, Vec::new());
    Instance {
        gradient: dice.vector(n, -1.0, 1.0),
        curvature: vec![1.0; n],
        jacobian: Matrix { pattern: pattern.into(), values: dice.vector(3 * m, -1.0, 1.0) },
        row_curvature: dice.vector(3 * m, 0.0, 0.5),
        values: dice.vector(m, -1.0, 1.0),
        lower: vec![-1.0; n],
        upper: vec![1.0; n],
        least: vec![0.0; m],
        most: vec![1e6; m],
        least_curvature: 1e-6,
        ..Instance::default()
    }
}

#[test]
fn a_lenient_solve_removes_nearly_as_much_violation_with_less_work() {
    let config = SolverConfig::from(&Settings::legacy());
    for seed in 0..20 {
        let instance = unreachable_rows(seed);
        let (exact, _, work) = spend(&instance, "");
        let mut rough = Step { multipliers: vec![0.0; instance.values.len()], ..Step::default() };
        let (mut budget, problem) = (Budget::new(config), instance.subproblem());
        budget.leniency = effort::Leniency::IfInfeasible;
        Solver::default().solve_within(
            &mut Team::default(),
            config.method,
            &mut budget,
            &problem,
            &mut rough,
        );
        let removed = |step: &Step| -> f64 {
            let rows = instance.values.iter().zip(&step.changes[1..]);
            rows.map(|(value, change)| value.max(0.0) - (value + change.total()).max(0.0)).sum()
        };
        assert!(budget.is_rough && rough.multipliers.contains(&1e6), "seed {seed}");
        assert!(removed(&rough) >= 0.97 * removed(&exact), "seed {seed}");
        assert!(2 * budget.factorisations <= work.factorisations, "seed {seed}");
    }
}
