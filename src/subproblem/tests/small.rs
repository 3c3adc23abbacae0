//! The method for a few variables, against the interior point method.

use super::*;
use crate::subproblem::small::solve as solve_small;

/// Some have a low-rank term, and half start from multipliers that have nothing to do with them.
fn few_variables(seed: u64) -> (Instance, Step) {
    let mut dice = Dice::new(seed);
    let (n, m, sparse) = (1 + dice.below(8), dice.below(12), dice.chance(0.3));
    let mut instance = Instance { relaxation: None, ..Instance::new(&mut dice, n, m, sparse) };
    if dice.chance(0.3) {
        instance = instance.with_low_rank(&mut dice, 3);
    }
    let most = f64::from(dice.chance(0.5));
    (instance, Step { s: vec![0.0; n], multipliers: dice.vector(m, 0.0, most), changes: vec![] })
}

/// Feasible, without repeated rows, and with no more limits met than there are variables.
fn is_regular(instance: &Instance, step: &Step) -> bool {
    let (n, m) = (step.s.len(), step.multipliers.len());
    let on_box = (0..n).filter(|&i| [instance.lower[i], instance.upper[i]].contains(&step.s[i]));
    let active =
        (0..m).filter(|&j| (instance.values[j] + step.changes[1 + j].total()).abs() < 1e-8);
    let is_repeated = |j: usize| instance.jacobian.row(j).eq(instance.jacobian.row(j - 1));
    step.multipliers.iter().all(|multiplier| multiplier.abs() < 1e3)
        && on_box.count() + active.count() <= n
        && !(1..m).any(is_repeated)
}

#[test]
fn rows_that_are_alike_share_their_multiplier() {
    // The least s^2 / 2 - s with s <= 0.5, twice.
    let mut instance = Instance::new(&mut Dice::new(0), 1, 2, false);
    (instance.gradient, instance.curvature) = (vec![-1.0], vec![1.0]);
    (instance.lower, instance.upper, instance.relaxation) = (vec![-2.0], vec![2.0], None);
    (instance.jacobian.values, instance.row_curvature) = (vec![1.0; 2], vec![0.0; 2]);
    (instance.values, instance.least) = (vec![-0.5; 2], vec![0.0; 2]);
    let (step, _) = solve(&instance, "");
    approx::assert_abs_diff_eq!(step.multipliers[..], [0.25; 2][..], epsilon = 1e-3);
}

#[test]
fn it_gives_the_one_solution_or_leaves_the_step_alone() {
    let (mut regular, mut solved) = (0, 0);
    for seed in 0..2000 {
        let (instance, start) = few_variables(seed);
        let (interior, _) = solve(&instance, "solver=interior");
        let mut step = start.clone();
        let budget = Budget::new((&Settings::legacy()).into());
        if solve_small(&budget, &instance.subproblem(), &mut step).is_some() {
            let (error, apart) = (instance.kkt_error(&step), distance(&step, &interior));
            assert!(error < 1e-9 && apart < 1e-6, "seed {seed}: {error:e}, {apart:e}");
            for (ours, theirs) in step.multipliers.iter().zip(&interior.multipliers) {
                assert!((ours - theirs).abs() < 1e-6 * (1.0 + ours.abs()), "seed {seed}");
            }
            solved += 1;
        } else {
            assert!(step.s == start.s && step.multipliers == start.multipliers, "seed {seed}");
        }
        regular += usize::from(is_regular(&instance, &interior));
    }
    assert!(solved as f64 > 0.95 * regular as f64, "{solved} of {regular}");
}
