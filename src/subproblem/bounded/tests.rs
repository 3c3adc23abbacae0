use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{BoxMinimizer, Lbfgsb, Pacbb, Progress, dot};

const FREE: [[f64; 2]; 2] = [[f64::NEG_INFINITY; 2], [f64::INFINITY; 2]];

/// Returns the best point and the number of evaluations.
fn minimize<M: BoxMinimizer + Default>(
    x: &[f64],
    lower: &[f64],
    upper: &[f64],
    function: impl Fn(&[f64]) -> (f64, Vec<f64>),
) -> (Vec<f64>, usize) {
    let mut minimizer = M::default();
    minimizer.start(x, lower, upper);
    for count in 1..20_000 {
        let point = minimizer.point();
        assert!((0..x.len()).all(|i| lower[i] <= point[i] && point[i] <= upper[i]));
        let (value, gradient) = function(point);
        if minimizer.tell(value, &gradient) == Progress::Finished {
            return (minimizer.best().to_vec(), count);
        }
    }
    panic!("the minimiser never finished");
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

fn rosenbrock(x: &[f64]) -> (f64, Vec<f64>) {
    let (valley, rest) = (x[1] - x[0] * x[0], 1.0 - x[0]);
    let gradient = vec![-400.0 * valley * x[0] - 2.0 * rest, 200.0 * valley];
    (100.0 * valley * valley + rest * rest, gradient)
}

fn camelback(x: &[f64]) -> (f64, Vec<f64>) {
    let (a, b) = (x[0], x[1]);
    let value =
        4.0 * a * a - 2.1 * a.powi(4) + a.powi(6) / 3.0 + a * b - 4.0 * b * b + 4.0 * b.powi(4);
    let by_a = 8.0 * a - 8.4 * a.powi(3) + 2.0 * a.powi(5) + b;
    (value, vec![by_a, a - 8.0 * b + 16.0 * b.powi(3)])
}

#[test]
fn both_follow_a_curved_valley_in_any_units() {
    for unit in [1e-20, 1.0, 1e12] {
        let scaled = |x: &[f64]| {
            let (value, gradient) = rosenbrock(x);
            (unit * (value + 1e3), gradient.iter().map(|g| unit * g).collect())
        };
        for [lower, upper] in [FREE, [[-2.0; 2], [2.0; 2]]] {
            let (x, count) = minimize::<Lbfgsb>(&[-1.2, 1.0], &lower, &upper, scaled);
            assert!(distance(&x, &[1.0; 2]) < 1e-12 && count < 120, "{unit} {x:?} {count}");
            let (x, _) = minimize::<Pacbb>(&[-1.2, 1.0], &lower, &upper, scaled);
            assert!(distance(&x, &[1.0; 2]) < 1e-9, "{unit} {x:?}");
        }
    }
}

#[test]
fn both_step_back_from_failed_evaluations() {
    let fragile = |x: &[f64]| {
        if x[1] > 1.05 { (f64::NAN, vec![0.0; 2]) } else { rosenbrock(x) }
    };
    for run in [minimize::<Lbfgsb>, minimize::<Pacbb>] {
        let (x, _) = run(&[0.9, -3.0], &[-5.0; 2], &[5.0; 2], fragile);
        assert!(distance(&x, &[1.0; 2]) < 1e-9, "{x:?}");
        assert_eq!(run(&[0.0, 2.0], &FREE[0], &FREE[1], fragile), (vec![0.0, 2.0], 1));
    }
}

#[test]
fn both_cross_a_long_linear_stretch() {
    let linear = |x: &[f64]| (1e-3 * x[1] - x[0], vec![-1.0, 1e-3]);
    for run in [minimize::<Lbfgsb>, minimize::<Pacbb>] {
        assert_eq!(run(&[0.0, 7.0], &[0.0; 2], &[1e8; 2], linear).0, [1e8, 0.0]);
    }
}

/// The seven starts of SAOi 0.9.0's multimodal run, each minimised in a move box of a fifth of the range.
#[test]
fn lbfgsb_takes_the_local_minima_of_the_original() {
    let mut seed = 1_u64;
    let mut draw = || {
        seed = seed * 16807 % 2_147_483_647;
        seed as f64 / 2_147_483_647.0
    };
    let half = [3.0, 2.0];
    let mut x = vec![-2.0, -2.0];
    draw();
    let mut total = 0;
    for expected in [-1.0316, -1.0316, -1.0316, 2.1043, -1.0316, 2.1043, -1.0316] {
        total += 1;
        loop {
            draw();
            let side =
                |sign: f64| [0, 1].map(|i| (x[i] + sign * 0.4 * half[i]).clamp(-half[i], half[i]));
            let (next, _) = minimize::<Lbfgsb>(&x, &side(-1.0), &side(1.0), camelback);
            let step = distance(&x, &next);
            x = next;
            total += 1;
            if step < 1e-4 {
                break;
            }
        }
        assert!((camelback(&x).0 - expected).abs() < 1e-4, "{x:?}");
        assert!(distance(&camelback(&x).1, &[0.0; 2]) < 1e-13);
        x = half.map(|h| h * (2.0 * draw() - 1.0)).to_vec();
    }
    assert_eq!(total, 26, "the original's count of outer evaluations");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    /// The quadratic is built round its solution: each variable is free, fixed, or pressed on a bound.
    #[test]
    fn both_find_the_known_minimum_of_a_quadratic(
        variables in prop::collection::vec((0..5, -3.0..3.0, 0.05..20.0, -2.0..2.0, -9.0..9.0), 1..40),
    ) {
        let solution: Vec<f64> = variables.iter().map(|v| v.1).collect();
        let coupling: Vec<f64> = variables.iter().map(|v| v.3).collect();
        let start: Vec<f64> = variables.iter().map(|v| v.4).collect();
        let far = f64::INFINITY;
        let kinds = [(far, far, 0.0), (1.0, 0.5, 0.0), (0.0, far, 1.0), (2.0, 0.0, -1.0), (0.0, 0.0, 3.0)];
        let kind = |i: usize| kinds[variables[i].0 as usize];
        let lower: Vec<f64> = (0..start.len()).map(|i| solution[i] - kind(i).0).collect();
        let upper: Vec<f64> = (0..start.len()).map(|i| solution[i] + kind(i).1).collect();
        let quadratic = |x: &[f64]| {
            let s: Vec<f64> = x.iter().zip(&solution).map(|(x, z)| x - z).collect();
            let along = dot(&s, &coupling);
            let bend = |i: usize| variables[i].2 * s[i] + along * coupling[i];
            let value: f64 = (0..s.len()).map(|i| s[i] * (kind(i).2 + 0.5 * bend(i))).sum();
            (100.0 + value, (0..s.len()).map(|i| kind(i).2 + bend(i)).collect())
        };
        let (x, count) = minimize::<Lbfgsb>(&start, &lower, &upper, quadratic);
        prop_assert!(distance(&x, &solution) < 1e-10 && count < 600, "{count}");
        let (x, _) = minimize::<Pacbb>(&start, &lower, &upper, quadratic);
        prop_assert!(distance(&x, &solution) < 1e-9);
    }
}
