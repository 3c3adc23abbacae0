//! Cronje 2015, Tables 3.3, 3.10, 3.11, 3.14, 3.15, 5.1 and 5.2, as far as their problems are known.

use anyhow::{Context, Result};
use saoi_bench::table::{heading, row};
use saoi_problems::{Problem, by_name, ccsa1, ccsa2, twobar};

use crate::run::solve;

/// The step at which Cronje's runs of ccsa1 and ccsa2 stop.
const CCSA: &str = "xtol=5e-4";

/// The outer iterations from `r = 2` on, starting from the identity and from the scaled identity.
const TWOBAR: [&[u32]; 2] = [&[7, 7, 7, 7, 7, 7], &[10, 8, 7, 7, 7, 7]];
const CCSA1: [&[u32]; 2] =
    [&[217, 65, 59, 59, 61, 57, 56, 57, 58], &[74, 70, 65, 62, 55, 57, 52, 51, 55]];
const CCSA2: [&[u32]; 2] =
    [&[1000, 63, 59, 58, 57, 60, 61, 57, 59], &[80, 68, 66, 58, 64, 59, 61, 55, 52]];

/// The problem, its options, and the outer iterations with the diagonal and the memoryless Hessian.
const MEMORYLESS: [(&str, &str, [u32; 2]); 12] = [
    ("cant5", "approx=4", [6, 13]),
    ("ccsa1(200)", CCSA, [123, 74]),
    ("ccsa2(200)", CCSA, [199, 80]),
    ("twobar", "", [9, 7]),
    ("polytope", "", [178, 777]),
    ("rosenbrock", "alg_unconstr=2", [123, 17]),
    ("stepped(200)", "approx=4", [12, 18]),
    ("hs43", "", [7, 8]),
    ("hs6", "", [24, 13]),
    ("hs7", "", [11, 12]),
    ("hs39", "", [46, 13]),
    ("hs71", "", [7, 6]),
];

/// The same with L-BFGS-B and with PACBB on the dual; 1000 is Cronje's limit.
const PACBB: [(&str, &str, [u32; 2]); 7] = [
    ("cant5", "approx=4", [5, 33]),
    ("ccsa1(200)", CCSA, [119, 1000]),
    ("ccsa2(200)", CCSA, [190, 1000]),
    ("twobar", "", [6, 6]),
    ("polytope", "", [155, 1000]),
    ("stepped(200)", "approx=4", [12, 1000]),
    ("fleury", "approx=4", [67, 262]),
];

pub fn print() -> Result<()> {
    print_memory("Table 3.3", &twobar(), "", TWOBAR)?;
    print_memory("Table 3.10", &ccsa1(200), CCSA, CCSA1)?;
    print_memory("Table 3.11", &ccsa2(200), CCSA, CCSA2)?;
    print_pairs("Tables 3.14 and 3.15", ["subsolver=25", "hessian=lbfgs"], &MEMORYLESS)?;
    print_pairs("Table 5.1", ["solver=lbfgsb", "subsolver=5"], &PACBB)
}

fn print_memory(table: &str, problem: &Problem, options: &str, counts: [&[u32]; 2]) -> Result<()> {
    let title =
        format!("Cronje 2015, {table}: outer iterations on {}, Cronje's / ours", problem.name);
    let pairs = 1..=counts[0].len();
    let columns = pairs.clone().map(|pairs| format!("r = {}", pairs + 1));
    heading(&title, &["`lbfgs_start`".into()].into_iter().chain(columns).collect::<Vec<_>>());
    for (start, theirs) in [("identity", counts[0]), ("scaled", counts[1]), ("smoothed", &[])] {
        let mut cells = vec![start.to_string()];
        for pairs in pairs.clone() {
            let options = format!(
                "preset=legacy hessian=lbfgs outermax=1000 lbfgs_start={start} n_lbfgs={pairs} {options}"
            );
            let theirs = theirs.get(pairs - 1).map_or("-".into(), u32::to_string);
            cells.push(format!("{theirs} / {}", solve(problem, &options)?.outer()));
        }
        row(&cells);
    }
    Ok(())
}

fn print_pairs(table: &str, methods: [&str; 2], rows: &[(&str, &str, [u32; 2])]) -> Result<()> {
    let [first, second] = methods.map(|method| format!("`{method}`"));
    heading(
        &format!("Cronje 2015, {table}: outer iterations, Cronje's / ours"),
        &[
            "Problem",
            "Options",
            &first,
            &second,
            "Our objective with the second",
            "Our dual evaluations",
        ],
    );
    for (name, options, counts) in rows {
        let problem = by_name(name).with_context(|| format!("no problem is named {name}"))?;
        let [first, second] = methods.map(|method| {
            solve(&problem, &format!("preset=legacy outermax=1000 {method} {options}"))
        });
        let (first, second) = (first?, second?);
        row(&[
            name.to_string(),
            options.to_string(),
            format!("{} / {}", counts[0], first.outer()),
            format!("{} / {}", counts[1], second.outer()),
            second.objective(),
            format!("{} and {}", first.passes, second.passes),
        ]);
    }
    Ok(())
}
