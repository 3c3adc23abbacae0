//! Random problems that are badly scaled, degenerate or infeasible, from usual, far and tiny starts,
//! with a tenth of the analyses failing. `SAOI_STRESS=2000` sets their number.

use crate::support::{answer, optimizer};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use saoi::{Outcome, Request};
use saoi_problems::{Dual, Problem};

const SETTINGS: [&str; 12] = [
    "",
    "preset=legacy",
    "",
    "preset=legacy force_converge=1 approx=4",
    "finite_diff=true",
    "preset=legacy force_converge=2 subsolver=25 structure=2",
    "",
    "preset=legacy force_converge=3 approx=6 pen1=1e3",
    "preset=mma",
    "structure=2",
    "preset=gcmma",
    "preset=legacy approx=101 force_converge=3 alg_unconstr=2",
];

/// The factors on the start. Their count shares no divisor with that of the settings.
const STARTS: [f64; 5] = [1.0, 100.0, 1.0, 1e-6, 1.0];

/// These end where forward quotients hide a slope, or where the multipliers are mere rounding.
const RARE_SEEDS: [u64; 5] = [6136, 9696, 18808, 20728, 21940];

struct Dice(TestRng);

impl Dice {
    fn between(&mut self, least: f64, most: f64) -> f64 {
        least + (most - least) * (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    /// 1, or for a badly scaled problem anything from 1e-5 to 1e5.
    fn unit(&mut self, is_bad: bool) -> f64 {
        if is_bad { 10f64.powf(self.between(-5.0, 5.0)) } else { 1.0 }
    }

    /// Linear, square, sine and product coefficients for each variable, many of them 0.
    fn function(&mut self, n: usize, least_square: f64) -> Vec<[f64; 4]> {
        let curved = f64::from(self.chance(0.7));
        let mut coefficient =
            |least: f64, share: f64| f64::from(self.chance(share)) * self.between(least, 1.0);
        (0..n)
            .map(|_| {
                [
                    coefficient(-1.0, 0.8),
                    curved * coefficient(least_square, 0.8),
                    curved * coefficient(-1.0, 0.2),
                    curved * coefficient(-1.0, 0.2),
                ]
            })
            .collect()
    }
}

fn evaluate(function: &[[f64; 4]], z: &[Dual]) -> Dual {
    let term = |(i, [a, b, c, d]): (usize, &[f64; 4])| {
        *a * z[i] + *b * z[i].squared() + *c * z[i].sin() + *d * z[i] * z[(i + 1) % z.len()]
    };
    function.iter().enumerate().map(term).sum()
}

fn random_problem(dice: &mut Dice) -> Problem {
    let (n, m) = (dice.between(1.0, 9.0) as usize, dice.between(0.0, 7.0) as usize);
    let (is_bad, is_infeasible) = (dice.chance(0.4), dice.chance(0.2));
    let units: Vec<f64> = (0..n).map(|_| dice.unit(is_bad)).collect();
    let inside: Vec<Dual> = (0..n).map(|_| dice.between(0.5, 2.0).into()).collect();
    let (mut start, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
    for (z, unit) in inside.iter().zip(&units) {
        let [least, most] = match dice.between(0.0, 1.0) {
            ..0.1 => [z.value; 2],
            ..0.25 => [f64::NEG_INFINITY, f64::INFINITY],
            ..0.35 => [0.0, f64::INFINITY],
            ..0.7 => [0.1, 5.0],
            _ => [-4.0, 4.0],
        };
        start.push(
            unit * if dice.chance(0.15) { 0.0 } else { dice.between(-1.0, 4.0) }.clamp(least, most),
        );
        lower.push(unit * least);
        upper.push(unit * most);
    }
    let (objective, objective_unit) = (dice.function(n, 0.0), dice.unit(is_bad));
    let mut rows: Vec<(Vec<[f64; 4]>, f64, f64)> = Vec::new();
    let mut equalities = Vec::new();
    for j in 0..m {
        let function =
            if j > 0 && dice.chance(0.15) { rows[j - 1].0.clone() } else { dice.function(n, -0.2) };
        let is_equality = dice.chance(0.2);
        let slack = if is_equality || dice.chance(0.3) { 0.0 } else { dice.between(0.0, 1.0) };
        let limit = evaluate(&function, &inside).value
            + if is_infeasible { dice.between(-20.0, 1.0) } else { slack };
        equalities.extend(is_equality.then_some(j));
        rows.push((function, limit, dice.unit(is_bad)));
    }
    let formula = move |x: &[Dual]| {
        let z: Vec<Dual> = x.iter().zip(&units).map(|(&x, &unit)| x / unit).collect();
        let values =
            rows.iter().map(|(function, limit, unit)| (evaluate(function, &z) - *limit) * *unit);
        (evaluate(&objective, &z) * objective_unit, values.collect())
    };
    Problem::from_formula("random", &start, formula)
        .with_bounds(&lower, &upper)
        .with_equalities(equalities)
}

#[test]
fn no_random_problem_brings_a_panic_a_hang_a_point_outside_the_bounds_or_a_false_success() {
    let count: u64 = std::env::var("SAOI_STRESS").map_or(200, |count| count.parse().unwrap());
    let (mut flaws, mut converged) = (Vec::new(), 0);
    for seed in (0..count).chain(RARE_SEEDS) {
        let mut dice =
            Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)));
        let (problem, options) =
            (random_problem(&mut dice), SETTINGS[seed as usize % SETTINGS.len()]);
        let factor =
            if RARE_SEEDS.contains(&seed) { 1.0 } else { STARTS[seed as usize % STARTS.len()] };
        let moved =
            |i: usize| (factor * problem.start[i]).clamp(problem.lower[i], problem.upper[i]);
        let problem = problem.clone().with_start(&(0..problem.n()).map(moved).collect::<Vec<_>>());
        let mut optimizer = optimizer(&problem, &format!("{options} outermax=150"));
        optimizer.listen(false);
        for request in 0.. {
            assert!(request < 100_000, "seed {seed} does not end");
            let asked = optimizer.ask().unwrap();
            if request < 2 || asked == Request::Done || !dice.chance(0.1) {
                if !answer(&mut optimizer, &problem) {
                    break;
                }
            } else if asked == Request::Values && dice.chance(0.5) {
                optimizer.tell_values(f64::NAN, &vec![f64::INFINITY; problem.m()]).unwrap();
            } else {
                optimizer.tell_failure().unwrap();
            }
        }
        let (outcome, solution) = (optimizer.outcome().unwrap(), optimizer.solution().unwrap());
        let mut c = vec![0.0; problem.m()];
        assert_eq!(
            (problem.values(solution.x, &mut c), &c[..]),
            (solution.objective, solution.constraints),
            "seed {seed}"
        );
        let verdict = problem.check_solution(solution.x, &solution.multipliers);
        if (outcome == Outcome::Converged && verdict.is_err())
            || (outcome.is_success() && problem.violation(&c) > 1e-5)
        {
            flaws.push(format!(
                "seed {seed}, {options}: {} But {verdict:?}",
                optimizer.ending().unwrap()
            ));
        }
        converged += u64::from(outcome == Outcome::Converged);
    }
    assert!(flaws.is_empty(), "{flaws:#?}");
    assert!(converged > count / 3, "only {converged} converged");
}
