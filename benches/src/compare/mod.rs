//! `make compare`: the evaluations that preset=auto needs, against those of the best peer.

mod mbb;
mod par;
mod summary;
mod trial;
mod units;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use saoi_problems::{Problem, library, peer_table};

use crate::meter::{Limits, Tally};
use crate::solvers::Solver;
use crate::table::{self, count, figure};
use par::{Par, SavedPars};
use trial::Trial;

type Set = (&'static str, fn() -> Vec<Problem>);

const SETS: [Set; 2] = [("twelve", peer_table), ("library", library)];

#[derive(clap::Args)]
pub struct Arguments {
    /// Sets (twelve, library), problems (hs100, or hs100/2 for one start) and experiments
    /// (units, mbb). `units` runs in place of the comparison on what else is named [default: everything]
    selection: Vec<String>,
    /// More options for preset=auto, as "name=value ..."
    #[arg(long, default_value = "")]
    options: String,
    /// Run no peers: take the best one's counts from the peers.tsv of an earlier run
    #[arg(long, value_name = "FILE")]
    peers: Option<PathBuf>,
    /// The most evaluations in a run
    #[arg(long, default_value_t = 1000)]
    evaluations: usize,
    /// The most seconds inside the optimizer in a run
    #[arg(long, default_value_t = 30.0)]
    seconds: f64,
    /// Where runs.tsv, peers.tsv and profile.svg go
    #[arg(long, default_value = "target/compare")]
    out: PathBuf,
}

/// The runs on one problem from one start.
struct Contest {
    set: &'static str,
    problem: Problem,
    /// Auto's first, then the peers'.
    trials: Vec<Trial>,
    par: Option<Par>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let limits = Limits {
        evaluations: arguments.evaluations,
        seconds: arguments.seconds,
        stop_at_hit: false,
    };
    // The meter alone cuts runs short, so that all solvers have the same allowance.
    let allowance = format!("outermax={}", limits.evaluations);
    let auto = Solver::auto().with(&allowance).with(&arguments.options);
    let (experiments, names): (Vec<&str>, Vec<&str>) = arguments
        .selection
        .iter()
        .map(String::as_str)
        .partition(|word| ["units", "mbb"].contains(word));
    let entries = select(&names)?;
    let everything = arguments.selection.is_empty();

    if everything || !(names.is_empty() || experiments.contains(&"units")) {
        let mut solvers = vec![auto.clone()];
        if arguments.peers.is_none() {
            solvers.extend(peers().map(|peer| peer.with(&allowance)));
        }
        compare(&entries, &solvers, limits, arguments)?;
    }
    if everything || experiments.contains(&"units") {
        units::run(entries.iter().map(|(_, problem)| problem), &auto, limits)?;
    }
    if everything || experiments.contains(&"mbb") {
        mbb::run(&auto)?;
    }
    Ok(())
}

fn peers() -> [Solver; 7] {
    [
        Solver::MMA,
        Solver::CCSAQ,
        Solver::Slsqp,
        Solver::Ipopt,
        Solver::saoi("legacy", "preset=legacy"),
        Solver::saoi("converge 3", "preset=legacy force_converge=3"),
        Solver::approx_4(),
    ]
}

/// The entries that the names pick, each with its set; all of them if there are no names.
fn select(names: &[&str]) -> anyhow::Result<Vec<(&'static str, Problem)>> {
    let picks = |name: &str, (set, problem): &(&str, Problem)| {
        name == *set || name == problem.name || problem.name.split(['/', '(']).next() == Some(name)
    };
    let mut entries: Vec<_> = SETS
        .iter()
        .flat_map(|&(set, problems)| problems().into_iter().map(move |p| (set, p)))
        .collect();
    for name in names {
        ensure!(
            entries.iter().any(|entry| picks(name, entry)),
            "`{name}` is no set, problem or experiment"
        );
    }
    entries.retain(|entry| names.is_empty() || names.iter().any(|name| picks(name, entry)));
    Ok(entries)
}

fn compare(
    entries: &[(&'static str, Problem)],
    solvers: &[Solver],
    limits: Limits,
    arguments: &Arguments,
) -> anyhow::Result<()> {
    let saved = arguments.peers.as_deref().map(SavedPars::read).transpose()?;
    let out = &arguments.out;
    fs::create_dir_all(out).with_context(|| format!("cannot create {}", out.display()))?;
    let mut contests = Vec::new();
    for set in entries.chunk_by(|a, b| a.0 == b.0) {
        let names = solvers.iter().map(Solver::name);
        let columns: Vec<&str> = ["Problem"]
            .into_iter()
            .chain(names)
            .chain(["Best peer", "Ratio", "Auto ends"])
            .collect();
        table::heading(&format!("{}: evaluations to the hit (to the stop)", set[0].0), &columns);
        let first = contests.len();
        for (set, problem) in set {
            let trials = solvers
                .iter()
                .map(|solver| Trial::run(solver, problem, limits))
                .collect::<anyhow::Result<Vec<_>>>()?;
            let par = match &saved {
                Some(saved) => saved.get(&problem.name)?,
                None => Par::of(&trials[1..]),
            };
            let contest = Contest { set, problem: problem.clone(), trials, par };
            contest.print();
            contests.push(contest);
        }
        println!(
            "\n`-` is a miss, `*` another local optimum, and `over` a run cut off by the time limit."
        );
        summary::print(&contests[first..]);
    }
    fs::write(out.join("runs.tsv"), summary::all_runs(&contests))?;
    if saved.is_none() {
        fs::write(out.join("peers.tsv"), SavedPars::text(&contests))?;
        draw_profile(&contests, &out.join("profile.svg"))?;
    }
    Ok(())
}

impl Contest {
    /// What a run had spent at its hit. Another local optimum counts where no peer did better.
    fn hit(&self, solver: usize) -> Option<Tally> {
        let (optimum, tally) = self.trials[solver].arrival?;
        self.par.as_ref().is_none_or(|par| optimum <= par.optimum).then_some(tally)
    }

    /// A run's evaluations to the hit over the best peer's.
    fn ratio(&self, solver: usize) -> Option<f64> {
        Some(self.hit(solver)?.evaluations as f64 / self.par.as_ref()?.evaluations as f64)
    }

    fn print(&self) {
        let star = |optimum: f64| {
            if optimum == self.problem.best { "" } else { "*" }
        };
        let cell = |trial: &Trial| {
            let hit = count(trial.arrival.map(|(_, tally)| tally.evaluations));
            let stop =
                if trial.is_over_time { "over".into() } else { trial.stop.evaluations.to_string() };
            format!("{hit}{} ({stop})", trial.arrival.map_or("", |(optimum, _)| star(optimum)))
        };
        let mut cells = vec![self.problem.name.clone()];
        cells.extend(self.trials.iter().map(cell));
        cells.push(self.par.as_ref().map_or("-".into(), |par| {
            format!("{}{} {}", par.evaluations, star(par.optimum), par.peer)
        }));
        cells.extend([figure(self.ratio(0)), self.trials[0].verdict()]);
        table::row(&cells);
    }
}

fn draw_profile(contests: &[Contest], path: &std::path::Path) -> anyhow::Result<()> {
    let solvers: Vec<&str> = contests[0].trials.iter().map(|trial| trial.solver.as_str()).collect();
    let evaluations = |contest: &Contest| {
        (0..solvers.len()).map(|solver| Some(contest.hit(solver)?.evaluations)).collect()
    };
    let costs: Vec<_> = contests.iter().map(evaluations).collect();
    saoi_bench::profile::draw("Evaluations, over the fewest of any solver", &solvers, &costs, path)
}
