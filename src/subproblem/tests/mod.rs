mod agreement;
mod dual;
mod primal_dual;
pub(super) mod random;
mod work;

use super::*;
use crate::{Settings, kernel::Team, problem::Step};
use random::{Dice, Instance};

/// Solves from zero multipliers with these options.
fn solve(instance: &Instance, options: &str) -> (Step, Effort) {
    let zeros = vec![0.0; instance.values.len()];
    solve_from(&mut Solver::default(), instance, options, zeros)
}

fn solve_from(
    solver: &mut Solver,
    instance: &Instance,
    options: &str,
    multipliers: Vec<f64>,
) -> (Step, Effort) {
    let mut settings = Settings::legacy();
    settings.apply(options).unwrap();
    let mut team = Team::default();
    team.configure(settings.threads as usize, settings.vectors.into());
    let mut step = Step { multipliers, ..Step::default() };
    let effort = solver.solve(&mut team, &settings, &instance.subproblem(), &mut step);
    (step, effort)
}

/// A small instance of any shape. Some have a low-rank term, multipliers up to 1e8, or multipliers
/// that are kept above 0.
fn varied(seed: u64) -> (Dice, Instance) {
    let mut dice = Dice::new(seed);
    let (n, m, sparse) = (1 + dice.below(60), dice.below(60), dice.chance(0.5));
    let mut instance = Instance::new(&mut dice, n, m, sparse);
    if dice.chance(0.3) {
        let pairs = 1 + dice.below(10);
        instance = instance.with_low_rank(&mut dice, pairs);
    }
    let (widening, lifted) = (if dice.chance(0.5) { 1e4 } else { 1.0 }, dice.chance(0.2));
    for (least, most) in instance.least.iter_mut().zip(&mut instance.most) {
        (*least, *most) = (*least * widening, *most * widening);
        if lifted && dice.chance(0.2) {
            *least = dice.between(0.0, 2.0);
        }
    }
    (dice, instance)
}

fn distance(a: &Step, b: &Step) -> f64 {
    a.s.iter().zip(&b.s).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}
