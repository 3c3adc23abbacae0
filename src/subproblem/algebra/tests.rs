//! Each sparse factor against products with the matrix itself, which share no code with it.

use super::ordering::Ordering;
use super::{System, add_multiple};
use crate::kernel::{Instructions, Pattern, Team};
use crate::problem::LowRank;
use crate::subproblem::tests::random::Dice;
use std::sync::Arc;

fn pattern(variables: usize, rows: impl Iterator<Item = Vec<usize>>) -> Pattern {
    let (mut starts, mut columns) = (vec![0], Vec::new());
    for mut row in rows {
        row.sort_unstable();
        row.dedup();
        columns.extend(row.iter().map(|&i| i as u32));
        starts.push(columns.len());
    }
    Pattern::sparse(variables, starts, columns, Vec::new())
}

/// Each variable is tied to an earlier one, which makes a random tree, and two rows hold many.
fn tree(dice: &mut Dice, n: usize) -> Pattern {
    let ties = (0..n).map(|i| vec![i, dice.below(i), i.saturating_sub(dice.below(2))]);
    let ties = ties.enumerate().map(|(i, row)| row[..2 + usize::from(i % 5000 == 1)].to_vec());
    pattern(n, ties.chain([(0..n).collect(), (0..n).step_by(3).collect(), Vec::new()]))
}

/// The five-point stencil.
fn grid(side: usize) -> Pattern {
    let n = side * side;
    let near = |i: usize| {
        vec![
            i.saturating_sub(side),
            i.saturating_sub(1),
            i,
            (i + 1).min(n - 1),
            (i + side).min(n - 1),
        ]
    };
    pattern(n, (0..n).map(near))
}

/// Short rows from anywhere, which fill the factor in, with a few dense rows and columns.
fn web(dice: &mut Dice, n: usize) -> Pattern {
    let (columns, rows) = (dice.below(4), dice.below(4));
    let short = (0..n / 2).map(|_| (0..4).map(|_| dice.below(n)).chain(0..columns).collect());
    pattern(n, short.chain((0..rows).map(|_| (0..n).collect())))
}

/// Solves a random system of this pattern, checks the solution and gives it.
fn solve(seed: u64, pattern: &Pattern, rank: usize, threads: usize) -> Vec<f64> {
    let (mut dice, mut system, mut team) = (Dice::new(seed), System::default(), Team::default());
    team.configure(threads, Instructions::Widest);
    system.lay_out(&Arc::new(pattern.clone()), seed % 2 == 1);
    let (n, size) = (pattern.variables(), system.diagonal.len());
    let small = 0.5 / ((n * rank.max(1)) as f64).sqrt();
    let term = LowRank {
        added: (0..rank - rank / 2).map(|_| dice.vector(n, -1.0, 1.0)).collect(),
        removed: (0..rank / 2).map(|_| dice.vector(n, -small, small)).collect(),
    };
    let mut solution = Vec::new();
    // The second time shows that nothing is left of the first.
    for _ in 0..2 {
        system.rows.slopes = dice.vector(system.rows.slopes.len(), -1.0, 1.0);
        system.diagonal = dice.vector(size, 0.5, 5.0);
        system.diagonal.iter_mut().filter(|_| dice.chance(0.2)).for_each(|d| *d = f64::INFINITY);
        system.factor(&mut team, Some(&term), 1e-14).unwrap();
        let (right, mut product) = (dice.vector(size, -1.0, 1.0), vec![0.0; size]);
        solution.clone_from(&right);
        system.solve(&system.workers(&mut team), Some(&term), &mut solution);
        system.multiply(Some(&term), &solution, &mut product);
        add_multiple(&mut product, -1.0, &right);
        for (k, d) in system.diagonal.iter().enumerate() {
            let error = if d.is_finite() { product[k] } else { solution[k] };
            assert!(error.abs() < 1e-8, "seed {seed}, unknown {k} of {size}: {error}");
        }
    }
    solution
}

fn has_blocks(pattern: &Pattern) -> bool {
    let mut system = System::default();
    system.lay_out(&Arc::new(pattern.clone()), false);
    !Ordering::new(&system.rows).unwrap().is_thin()
}

#[test]
fn factors_of_any_shape_solve_their_systems() {
    for seed in 0..24 {
        let mut dice = Dice::new(seed);
        let (n, rank) = (20 + dice.below(6000), dice.below(14));
        solve(seed, &tree(&mut dice, n), rank, 1);
        let web = web(&mut dice, 400 + n / 10);
        assert!(has_blocks(&web));
        solve(seed, &web, rank, 1);
        solve(seed, &grid(5 + dice.below(40)), rank, 1);
    }
}

#[test]
fn threads_change_no_bit_of_a_solution() {
    for (pattern, is_blocked) in [(tree(&mut Dice::new(1), 40_000), false), (grid(130), true)] {
        assert_eq!(has_blocks(&pattern), is_blocked);
        let one = solve(2, &pattern, 8, 1);
        assert!(solve(2, &pattern, 8, 2) == one && solve(2, &pattern, 8, 5) == one);
    }
}

#[test]
fn a_slope_that_is_no_number_is_a_breakdown() {
    for pattern in [tree(&mut Dice::new(1), 5000), grid(40)] {
        let mut system = System::default();
        system.lay_out(&Arc::new(pattern), false);
        system.diagonal.fill(1.0);
        system.rows.slopes.fill(1.0);
        system.rows.slopes[100] = f64::NAN;
        assert!(system.factor(&mut Team::default(), None, 1e-11).is_err());
    }
}
