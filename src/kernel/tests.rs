use super::*;
use proptest::{prelude::*, test_runner::RngSeed};

const PATHS: [Instructions; 3] = [Instructions::Widest, Instructions::Avx2, Instructions::Scalar];

fn team(threads: usize, vectors: Instructions) -> Team {
    let mut team = Team::default();
    team.configure(threads, vectors);
    team
}

/// `ln x` and `exp(ln x)` of each number, with the sum and the largest of the former.
fn logarithms(team: &mut Team, x: &[f64]) -> [Vec<f64>; 3] {
    let (mut logs, mut back) = (x.to_vec(), x.to_vec());
    let plan = Pass::variables(x.len()).writing([&mut logs, &mut back]).sums(1).maxima(1);
    let totals = pass!(team, plan, |simd, Tile { range, out: [logs, back], totals, .. }| {
        let (mut sum, mut largest) = (Sum::new(simd), Largest::new(simd));
        each_variable!(simd, range, |at| {
            let log = ln(at.get(part(x, &range)));
            at.set(logs, log);
            at.set(back, exp(log));
            sum.take(log);
            largest.take(log);
        });
        sum.join(&mut totals[0]);
        largest.join(&mut totals[1]);
    });
    [totals.to_vec(), logs, back]
}

#[test]
fn threads_do_not_change_a_bit() {
    let x: Vec<f64> = (0..400_003).map(|i| 1.1 + f64::from(i).sin()).collect();
    let one = logarithms(&mut team(1, Instructions::Widest), &x);
    for threads in [2, 3, 7] {
        assert!(logarithms(&mut team(threads, Instructions::Widest), &x) == one);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), cases: 64, ..Default::default() })]

    #[test]
    fn every_vector_path_agrees_with_the_plain_functions(
        powers in prop::collection::vec(prop_oneof![-600.0..600.0, -1.0..1.0, -1e-6..1e-6], 0..70),
    ) {
        let x: Vec<f64> = powers.iter().map(|power: &f64| power.exp()).collect();
        for vectors in PATHS {
            let [totals, logs, back] = logarithms(&mut team(1, vectors), &x);
            for i in 0..x.len() {
                prop_assert!((logs[i] - x[i].ln()).abs() <= 5e-16 * x[i].ln().abs());
                prop_assert!((back[i] - logs[i].exp()).abs() <= 5e-16 * back[i]);
            }
            prop_assert!((totals[0] - logs.iter().sum::<f64>()).abs() < 1e-10);
            prop_assert_eq!(totals[1], logs.iter().fold(0.0, |most, log| log.max(most)));
        }
    }
}
