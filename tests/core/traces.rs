//! The first iterates of the Fortran SAOi 0.9.0.

use crate::support::solve;
use saoi::Notice;
use saoi_problems::*;

/// At the start, the first row's derivative by `x2` is 0 but for rounding. Rules 5, 8 and 20 hang
/// on the sign of that rounding, so the terms are grouped as they were for the traces.
fn twobar_as_traced() -> Problem {
    let (library, values) = (twobar(), twobar());
    let gradients = |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        let t = (1.0 + x[1] * x[1]).sqrt();
        gf.copy_from_slice(&[t, x[0] * x[1] / t]);
        for (row, sign) in jacobian.chunks_mut(2).zip([1.0, -1.0]) {
            let force = 8.0 / x[0] + sign / (x[0] * x[1]);
            row[0] = -0.124 * t * force / x[0];
            row[1] = 0.124 * (x[1] / t * force - sign * t / (x[0] * x[1] * x[1]));
        }
    };
    Problem::new("twobar", library.start, 2, move |x, c| values.values(x, c), gradients)
        .with_bounds(&library.lower, &library.upper)
}

fn problem(name: &str, n: usize, structure: &str) -> Problem {
    match name {
        "twobar" => twobar_as_traced(),
        "cant5" => cant5(),
        "hs43" => hs43(),
        "hs71" => hs71(),
        "polytope" => polytope(),
        "snake" => snake(),
        "fleury" => fleury(),
        "ccsa1" => ccsa1(n),
        "ccsa2" => ccsa2(n),
        "beam" => beam(n),
        "stepped" if structure == "3" => stepped_sparse(n),
        "stepped" => stepped(n),
        _ => panic!("no problem is called {name}"),
    }
}

#[test]
fn every_row_of_the_reference_traces_is_reproduced() {
    let rows: Vec<Vec<&str>> = include_str!("data/traces.tsv")
        .lines()
        .skip(1)
        .map(|line| line.split('\t').collect())
        .collect();
    let mut misses = Vec::new();
    for run in rows.chunk_by(|a, b| a[..5] == b[..5]) {
        let [name, n, approx, acceptance, structure, ..] = run[0][..] else {
            panic!("a short row")
        };
        let options = format!(
            "preset=legacy approx={approx} force_converge={acceptance} structure={structure} outermax=12"
        );
        let ours = solve(&problem(name, n.parse().unwrap(), structure), &options).iterations();
        let is_missed = |row: &&Vec<&str>| {
            let [outer, inner, f, _, tolerance] =
                [5, 6, 7, 8, 9].map(|column| row[column].parse::<f64>().unwrap());
            ours.get(outer as usize).is_none_or(|ours| {
                f64::from(ours.rejections) != inner
                    || (ours.objective - f).abs() > tolerance * f.abs()
            })
        };
        if let Some(row) = run.iter().find(is_missed) {
            let ours = ours
                .get(row[5].parse::<usize>().unwrap())
                .map(|ours| (ours.rejections, ours.objective, ours.violation));
            misses.push(format!("{} but {ours:?}", row.join(" ")));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn the_camelback_run_takes_the_originals_trials() {
    let record = solve(&camelback(), "preset=legacy multimodal=true force_converge=1");
    let solves = record.notices.iter().filter_map(|notice| match notice {
        Notice::Solve(solve) => {
            Some(format!("{} {:.4} {:.4}", solve.successes, solve.probability, solve.objective))
        }
        _ => None,
    });
    let reference = [
        "1 0.6667 -1.0316",
        "2 0.9000 -1.0316",
        "3 0.9714 -1.0316",
        "3 0.9714 2.1043",
        "4 0.9870 -1.0316",
        "4 0.9870 2.1043",
        "5 0.9944 -1.0316",
    ];
    assert_eq!(solves.collect::<Vec<_>>(), reference);
    let x = record.optimizer.solution().unwrap().x;
    assert!((x[0] + 0.0898420131).abs() < 1e-8 && (x[1] - 0.7126564030).abs() < 1e-8);
}

#[test]
fn filtered_conservatism_reaches_all_twelve_optima() {
    for problem in peer_table() {
        let record = solve(&problem, "preset=legacy force_converge=3");
        assert!(
            record.hits(&problem),
            "{}: {} at {}",
            problem.name,
            record.message(),
            record.objective()
        );
    }
}
