mod dual;
mod random;

use super::*;
use crate::{Settings, kernel::Team, problem::Step};
use random::{Dice, Instance};

/// Solves from zero multipliers with these options.
fn solve(instance: &Instance, options: &str) -> (Step, Effort) {
    let mut settings = Settings::legacy();
    settings.apply(options).unwrap();
    let mut team = Team::default();
    team.configure(settings.threads as usize, settings.vectors);
    let mut step = Step {
        multipliers: vec![0.0; instance.values.len()],
        ..Step::default()
    };
    let effort = Solver::default().solve(&mut team, &settings, &instance.subproblem(), &mut step);
    (step, effort)
}

fn distance(a: &Step, b: &Step) -> f64 {
    a.s.iter()
        .zip(&b.s)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}
