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

#[test]
fn it_gives_the_one_solution_or_leaves_the_step_alone() {
    let (mut feasible, mut solved) = (0, 0);
    for seed in 0..2000 {
        let (instance, start) = few_variables(seed);
        let (interior, _) = solve(&instance, "solver=interior");
        let mut step = start.clone();
        let budget = Budget::new(&Settings::legacy());
        if solve_small(&budget, &instance.subproblem(), &mut step).is_some() {
            let (error, apart) = (instance.kkt_error(&step), distance(&step, &interior));
            assert!(error < 1e-9 && apart < 1e-6, "seed {seed}: {error:e}, {apart:e}");
            solved += 1;
        } else {
            assert!(step.s == start.s && step.multipliers == start.multipliers, "seed {seed}");
        }
        feasible += usize::from(interior.multipliers.iter().all(|weight| weight.abs() < 1e3));
    }
    assert!(solved as f64 > 0.95 * feasible as f64, "{solved} of {feasible}");
}
