//! The performance profiles of the thesis on mixed schemes (Figures 5.5 to 5.9).
//!
//! Every scheme runs on every problem from three starts. Each run is then judged by four criteria at
//! three tolerances, and each of those is one contest.

use std::path::Path;

use anyhow::Result;
use saoi::FunctionKind::{self, Linear, Monotone, Nonmonotone, Reciprocal, Unknown};
use saoi::Iteration;
use saoi_bench::profile;
use saoi_bench::table::{heading, row};
use saoi_problems::{Problem, thesis_set};

use crate::run::{solve, solve_with_hints};

/// The thesis's name, the scheme, whether it gets hints, and what the thesis says of it: the share
/// of contests that it wins, and that it finishes.
const SCHEMES: [(&str, &str, bool, [&str; 2]); 9] = [
    ("FVAwith", "variable_adaptive", true, ["-", "-"]),
    ("FVAwithout", "variable_adaptive", false, ["46%", "95%"]),
    ("HYwith", "hybrid", true, ["-", "-"]),
    ("HYwithout", "hybrid", false, ["32%", "92%"]),
    ("IMwith", "initially_mixed", true, ["-", "-"]),
    ("IMwithout", "initially_mixed", false, ["15%", "88%"]),
    ("GCMMA", "gcmma", false, ["15%", "85%"]),
    ("MMA", "mma", false, ["20%", "70%"]),
    ("GMMA", "gmma", false, ["20%", "70%"]),
];
const STARTS: [&str; 3] = ["usual", "near", "far"];
const TOLERANCES: [f64; 3] = [1e-3, 1e-4, 1e-5];
/// The KKT residual, the step, the objective's change, and all three at once.
const CRITERIA: usize = 4;

struct Contest {
    start: usize,
    criterion: usize,
    iterations: Vec<Option<usize>>,
}

/// What an engineer would know of the objective and of each constraint.
fn hints(problem: &Problem) -> (&'static str, Vec<FunctionKind>) {
    let all = |kind| vec![kind; problem.m()];
    match problem.name.as_str() {
        "twobar" => ("monotone", all(Unknown)),
        "welded_beam" | "spring" => ("monotone", all(Monotone)),
        "rosenbrock_cubic" => ("nonmonotone", vec![Monotone, Linear]),
        truss if truss.ends_with("_bar") => ("linear", all(Reciprocal)),
        _ => ("nonmonotone", all(Nonmonotone)),
    }
}

fn first_to_meet(iterations: &[Iteration], criterion: usize, tolerance: f64) -> Option<usize> {
    let meets = |pair: &[Iteration]| {
        let measures = [
            pair[1].kkt_residual,
            pair[1].step_norm,
            (pair[1].objective - pair[0].objective).abs(),
        ];
        let measure =
            measures.get(criterion).copied().unwrap_or(measures.into_iter().fold(0.0, f64::max));
        pair[1].is_feasible && measure < tolerance
    };
    iterations.windows(2).position(meets).map(|index| index + 1)
}

fn contests() -> Result<Vec<Contest>> {
    let mut contests = Vec::new();
    for problem in thesis_set() {
        let optimum = solve(&problem, "preset=auto")?.x;
        let (objective, kinds) = hints(&problem);
        let starts = [
            problem.start.clone(),
            problem.scattered(&optimum, 0.1, 1),
            problem.scattered(&problem.start, 1.0, 2),
        ];
        for (start, x) in starts.iter().enumerate() {
            let problem = problem.clone().with_start(x);
            let runs = SCHEMES.map(|(_, scheme, is_hinted, _)| {
                let options = format!("scheme={scheme} outermax=100 xtol=-1 xtol_inf=-1");
                match is_hinted {
                    true => {
                        solve_with_hints(&problem, &format!("{options} kind_f={objective}"), &kinds)
                    }
                    false => solve(&problem, &options),
                }
            });
            let runs = runs.into_iter().collect::<Result<Vec<_>>>()?;
            for (criterion, tolerance) in
                (0..CRITERIA).flat_map(|k| TOLERANCES.map(|tolerance| (k, tolerance)))
            {
                let iterations = runs
                    .iter()
                    .map(|run| first_to_meet(&run.iterations, criterion, tolerance))
                    .collect();
                contests.push(Contest { start, criterion, iterations });
            }
        }
    }
    Ok(contests)
}

pub fn print(out: &Path) -> Result<()> {
    let contests = contests()?;
    heading(
        "The thesis on mixed schemes, Figure 5.8: the share of contests, its / ours",
        &[
            "Scheme",
            "Fewest iterations of the schemes without hints",
            "Finished in 100 iterations",
            "Mean iterations, a miss being 100",
        ],
    );
    let share = |holds: &dyn Fn(&Contest) -> bool| {
        100 * contests.iter().filter(|contest| holds(contest)).count() / contests.len()
    };
    for (index, (name, _, _, [wins, finishes])) in SCHEMES.iter().enumerate() {
        let is_first = |contest: &Contest| {
            let rivals = contest.iterations.iter().zip(SCHEMES).filter(|(_, scheme)| !scheme.2);
            contest.iterations[index]
                .is_some_and(|own| rivals.filter_map(|(count, _)| *count).all(|count| own <= count))
        };
        let total: usize =
            contests.iter().map(|contest| contest.iterations[index].unwrap_or(100)).sum();
        row(&[
            name.to_string(),
            format!("{wins} / {}%", share(&is_first)),
            format!("{finishes} / {}%", share(&|contest| contest.iterations[index].is_some())),
            format!("{:.1}", total as f64 / contests.len() as f64),
        ]);
    }

    std::fs::create_dir_all(out)?;
    let draw = |name: &str, is_drawn: &dyn Fn(&Contest) -> bool| {
        let drawn = contests.iter().filter(|contest| is_drawn(contest));
        let counts: Vec<_> = drawn.map(|contest| contest.iterations.clone()).collect();
        let path = out.join(format!("profile-{name}.svg"));
        profile::draw(
            "Iterations, over the fewest of any scheme",
            &SCHEMES.map(|scheme| scheme.0),
            &counts,
            &path,
        )
    };
    for (start, name) in STARTS.iter().enumerate() {
        draw(name, &|contest| contest.start == start)?;
    }
    draw("all", &|_| true)?;
    draw("strict", &|contest| contest.criterion == CRITERIA - 1)
}
