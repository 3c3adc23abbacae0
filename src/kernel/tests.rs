use super::*;
use proptest::{prelude::*, test_runner::RngSeed};
use std::ops::Range;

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

/// Rows that are empty, local, astride two tiles, spread over all, or full.
fn mixed_rows(variables: usize, kinds: &[(u8, usize)]) -> Pattern {
    let (mut starts, mut columns) = (vec![0], Vec::new());
    let local = (0..variables / 2).map(|row| (1, 2 * row));
    for (kind, place) in kinds.iter().copied().chain(local).chain(kinds.iter().copied()) {
        let (first, astride) = (place % (variables - 3), 2047 + 2048 * (place % 3));
        let row = match kind {
            0 => (0..0).step_by(1),
            1 => (first..first + 3).step_by(1),
            2 => (astride..astride + 2).step_by(1),
            3 => (place % 700..variables).step_by(701),
            _ => (0..variables).step_by(1),
        };
        columns.extend(row.map(|i| i as u32));
        starts.push(columns.len());
    }
    Pattern::sparse(variables, starts, columns, Vec::new())
}

/// For some rows, the sum and the largest of their entries times `x`; and each variable's entries
/// of those rows, summed.
fn products(
    team: &mut Team,
    pattern: &Pattern,
    rows: Range<usize>,
    values: &[f64],
    x: &[f64],
) -> [Vec<f64>; 2] {
    let mut sums = x.to_vec();
    let plan = Pass::over(pattern).of_functions(1 + rows.start..1 + rows.end).for_each(1, 1);
    let totals = pass!(team, plan.reading(200).writing([&mut sums]), |simd, tile| {
        let Tile { range, out: [sums], functions, .. } = tile;
        sums.fill(0.0);
        for (function, totals) in functions {
            let span = pattern.span(function - 1, &range);
            let (mut sum, mut largest) = (Sum::new(simd), Largest::new(simd));
            each_entry!(simd, span, |at| {
                let entry = at.entry(span.of(values));
                sum.take(entry * at.get(part(x, &range)));
                largest.take(entry * at.get(part(x, &range)));
                at.set(sums, at.get(sums) + entry);
            });
            sum.join(&mut totals[0]);
            largest.join(&mut totals[1]);
        }
    });
    [totals.to_vec(), sums]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), cases: 24, ..Default::default() })]

    #[test]
    fn tiles_of_compressed_rows_agree_with_plain_loops(
        variables in 8192..20_000_usize,
        kinds in prop::collection::vec((0..5_u8, 0..20_000_usize), 0..12),
        skipped in (0..14_usize, 0..14_usize),
    ) {
        let pattern = mixed_rows(variables, &kinds);
        prop_assert!(pattern.tiling().is_some());
        let wave = |len: usize| Vec::from_iter((0..len).map(|k| (k as f64).sin()));
        let (values, x, rows) = (wave(pattern.len()), wave(variables), skipped.0..pattern.rows() - skipped.1);
        let run = |threads| products(&mut team(threads, Instructions::Widest), &pattern, rows.clone(), &values, &x);
        let [totals, sums] = run(1);
        let mut plain = vec![0.0; variables];
        for (row, totals) in rows.clone().zip(totals.chunks(2)) {
            let span = pattern.row(row);
            let terms = || span.of(&values).iter().enumerate().map(|(k, entry)| entry * x[span.variable(k)]);
            prop_assert!((totals[0] - terms().sum::<f64>()).abs() < 1e-9);
            prop_assert_eq!(totals[1], terms().fold(0.0, f64::max));
            span.of(&values).iter().enumerate().for_each(|(k, entry)| plain[span.variable(k)] += entry);
        }
        prop_assert!(sums == plain && run(3) == [totals, sums]);
    }

    #[test]
    fn runs_hold_each_entry_once_and_in_its_own_tile(
        variables in prop_oneof![4000..5000_usize, 8192..20_000_usize],
        kinds in prop::collection::vec((prop_oneof![0..2_u8, 3..5_u8], 0..20_000_usize), 0..12),
    ) {
        let (pattern, mut team) = (mixed_rows(variables, &kinds), team(2, Instructions::Widest));
        let mut owners = vec![0.0; pattern.len()];
        let plan = Pass::over_rows(&pattern).reading(200).for_each(1, 0).writing_rows([&mut owners]);
        let counts = team.run(plan, |Tile { range, rows: [mut owners], functions, .. }| {
            for run in functions.runs() {
                let (owners, columns) = (owners.run(&run), &pattern.parts().1.unwrap()[run.entries(&pattern)]);
                assert!(columns.iter().all(|&i| range.contains(&(i as usize))));
                for ((span, row), count) in run.spans(&pattern).zip(run.rows.clone()).zip(run.totals) {
                    *count = span.len() as f64;
                    owners[span].iter_mut().for_each(|owner| *owner += 1.0 + row as f64);
                }
            }
        });
        for (row, &count) in counts.iter().enumerate() {
            prop_assert_eq!(count, pattern.row(row).len as f64);
            prop_assert!(pattern.row(row).of(&owners).iter().all(|&owner| owner == 1.0 + row as f64));
        }
    }
}

#[test]
fn scattered_rows_stay_whole() {
    let rows = (0..9000_u32).flat_map(|row| [row, 9000 + row * 7 % 9000, 18_000 + row * 13 % 9000]);
    let pattern = Pattern::sparse(
        27_000,
        (0..=9000).map(|row| 3 * row).collect(),
        rows.collect(),
        Vec::new(),
    );
    assert!(pattern.tiling().is_none());
}
