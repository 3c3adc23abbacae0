//! What each row measures, and the figure that it is to reach.

use super::case::Case;
use super::check::Check;
use super::check::Target::{self, AtLeast, AtMost};
use super::child::{End, Measurement};
use super::runner::Runner;
use super::{Method, Row, plain_pass};
use crate::solvers::Solver;
use crate::table::{self, figure};

const MILLION: usize = 1_000_000;
/// Equal runs differ by this much, so "never slower" is tested against it.
const TIMING_NOISE: f64 = 0.05;
const MILLIONS: [Case; 2] = [Case::Beam(MILLION), Case::Loads(MILLION, 16)];

impl Method {
    fn pick(self, approx_4: f64, auto: f64) -> f64 {
        if self == Self::Auto { auto } else { approx_4 }
    }
}

impl Measurement {
    fn hit(self) -> Option<Self> {
        (self.end == End::Hit).then_some(self)
    }

    fn seconds_to_hit(self) -> Option<f64> {
        Some(self.hit()?.tally.seconds)
    }

    /// Each outer iteration starts with one evaluation of the gradients.
    fn seconds_an_iteration(self) -> Option<f64> {
        self.hit().map(|run| (run.tally.seconds - run.set_up) / run.tally.gradients as f64)
    }

    fn bytes_to_hit(self) -> Option<f64> {
        self.hit()?.bytes
    }
}

fn ratio(numerator: Option<f64>, denominator: Option<f64>) -> Option<f64> {
    Some(numerator? / denominator?)
}

pub fn measure(row: Row, runner: &mut Runner) -> anyhow::Result<Vec<Check>> {
    let mut checks = Vec::new();
    for (method, ours) in runner.ours() {
        let mut bench = Bench { runner, method, ours: &ours, checks: &mut checks };
        let dense_peers = Solver::racers();
        match row {
            Row::Beam => bench.race(Case::Beam(100_000), &dense_peers, method.pick(40.0, 20.0))?,
            Row::Loads => {
                bench.race(Case::Loads(100_000, 8), &dense_peers, method.pick(50.0, 35.0))?
            }
            Row::ManyLoads => {
                bench.race(Case::Loads(10_000, 200), &dense_peers, method.pick(10.0, 4.0))?
            }
            Row::Stepped => bench.sparse(Case::Stepped(20_000))?,
            Row::LargeStepped => bench.sparse(Case::Stepped(200_000))?,
            Row::Passes => MILLIONS.into_iter().try_for_each(|case| bench.passes(case))?,
            Row::Densities => [1, 8].into_iter().try_for_each(|rows| bench.densities(rows))?,
            Row::Local => bench.local()?,
            Row::Huge => bench.growth()?,
            Row::Twobar => bench.overhead()?,
            Row::Threads => bench.threads()?,
            Row::Plot => super::scaling::curves(runner).map(drop)?,
        }
    }
    Ok(checks)
}

/// The rows for one of our methods.
struct Bench<'a> {
    runner: &'a mut Runner,
    method: Method,
    ours: &'a Solver,
    checks: &'a mut Vec<Check>,
}

impl Bench<'_> {
    fn run(&mut self, case: Case) -> anyhow::Result<Measurement> {
        self.runner.measure(case, self.ours)
    }

    fn check(
        &mut self,
        case: Case,
        quantity: &str,
        target: Target,
        measured: Option<f64>,
    ) -> &mut Check {
        let index = self.checks.len();
        self.checks.push(Check::new(case, self.ours, quantity, target, measured));
        &mut self.checks[index]
    }

    fn race(&mut self, case: Case, peers: &[Solver], target: f64) -> anyhow::Result<()> {
        let ours = self.run(case)?.seconds_to_hit();
        let mut finishers = Vec::new();
        for peer in peers {
            let run = self.runner.measure(case, peer)?;
            if matches!(run.end, End::Hit | End::Over) {
                finishers.push((peer.label(), run));
            }
        }
        let fastest =
            finishers.into_iter().min_by(|a, b| a.1.tally.seconds.total_cmp(&b.1.tally.seconds));
        let quantity =
            format!("times as fast as {}", fastest.as_ref().map_or("any peer", |(name, _)| name));
        let measured = ratio(fastest.as_ref().map(|(_, run)| run.tally.seconds), ours);
        self.check(case, &quantity, AtLeast(target), measured).is_bound =
            fastest.is_some_and(|(_, run)| run.end == End::Over);
        Ok(())
    }

    fn sparse(&mut self, case: Case) -> anyhow::Result<()> {
        self.race(case, &[Solver::Ipopt], self.method.pick(30.0, 15.0))?;
        let (ours, ipopt) = (self.run(case)?, self.runner.measure(case, &Solver::Ipopt)?);
        let target = AtMost(self.method.pick(0.5, 1.0));
        self.check(case, "memory over Ipopt's", target, ratio(ours.bytes_to_hit(), ipopt.bytes))
            .is_bound = ipopt.end == End::Over;
        self.evaluations(case, ours);
        Ok(())
    }

    fn evaluations(&mut self, case: Case, run: Measurement) {
        if self.method == Method::Auto {
            self.check(
                case,
                "evaluations",
                AtMost(15.0),
                run.hit().map(|run| run.tally.evaluations as f64),
            );
        }
    }

    fn passes(&mut self, case: Case) -> anyhow::Result<()> {
        let run = self.run(case)?;
        let pass = plain_pass::seconds(&case.problem());
        table::row(&[&case.to_string(), "plain pass", &figure(pass), "-", "-"]);
        let iteration = run.seconds_an_iteration();
        let target = AtMost(self.method.pick(15.0, 30.0));
        self.check(
            case,
            "plain passes in an outer iteration",
            target,
            ratio(iteration, Some(pass)),
        );
        self.evaluations(case, run);
        Ok(())
    }

    fn densities(&mut self, rows: usize) -> anyhow::Result<()> {
        if self.method != Method::Auto {
            return Ok(());
        }
        let case = Case::Densities(1000, rows);
        let (ours, mma) =
            (self.run(case)?, self.runner.measure(case, &Solver::saoi("mma", "preset=mma"))?);
        let measured = ratio(ours.seconds_an_iteration(), mma.seconds_an_iteration());
        self.check(case, "an iteration over one of preset=mma", AtMost(3.0), measured);
        if rows == 1 {
            self.check(
                case,
                "bytes a variable",
                AtMost(200.0),
                ratio(ours.bytes_to_hit(), Some(MILLION as f64)),
            );
        }
        Ok(())
    }

    fn local(&mut self) -> anyhow::Result<()> {
        if self.method != Method::Auto {
            return Ok(());
        }
        let [case, tenfold] = [1000, 3162].map(Case::Stresses);
        let (run, plain) = (self.run(case)?, self.run(Case::Densities(1000, 1))?);
        let cost = ratio(run.seconds_an_iteration(), plain.seconds_an_iteration());
        self.check(case, "an iteration over one with a single row", AtMost(3.0), cost);
        let bytes = ratio(run.bytes_to_hit(), Some(MILLION as f64));
        self.check(case, "bytes a variable", AtMost(500.0), bytes);
        let growth = ratio(self.run(tenfold)?.seconds_to_hit(), run.seconds_to_hit());
        self.check(tenfold, "time over that of n = 1e6", AtMost(12.0), growth);
        Ok(())
    }

    fn growth(&mut self) -> anyhow::Result<()> {
        let n = 10 * MILLION;
        let case = Case::Beam(n);
        let (small, large) = (self.run(Case::Beam(MILLION))?, self.run(case)?);
        self.check(
            case,
            "time over that of n = 1e6",
            AtMost(12.0),
            ratio(large.seconds_to_hit(), small.seconds_to_hit()),
        );
        self.check(
            case,
            "memory over that of n = 1e6",
            AtMost(12.0),
            ratio(large.bytes_to_hit(), small.bytes_to_hit()),
        );
        let target = AtMost(self.method.pick(150.0, 200.0));
        self.check(case, "bytes a variable", target, ratio(large.bytes_to_hit(), Some(n as f64)));
        Ok(())
    }

    fn overhead(&mut self) -> anyhow::Result<()> {
        let ours = self.runner.measure(Case::Twobar, &self.ours.clone().through_c())?;
        let slsqp = self.runner.measure(Case::Twobar, &Solver::Slsqp)?;
        let measured = ratio(ours.seconds_to_hit(), slsqp.seconds_to_hit());
        self.check(
            Case::Twobar,
            "time through C over SLSQP's",
            AtMost(self.method.pick(1.0, 3.0)),
            measured,
        );
        Ok(())
    }

    fn threads(&mut self) -> anyhow::Result<()> {
        let smaller =
            [1000, 10_000, 100_000].into_iter().flat_map(|n| [Case::Beam(n), Case::Loads(n, 16)]);
        let compressed = [20_000, 200_000].map(Case::Stepped);
        for case in smaller.chain(compressed).chain(MILLIONS) {
            let [one, two] = [1, 2]
                .map(|threads| self.runner.measure(case, &self.ours.clone().with_threads(threads)));
            let target = AtLeast(if MILLIONS.contains(&case) { 1.5 } else { 1.0 - TIMING_NOISE });
            self.check(
                case,
                "speed of two threads over one",
                target,
                ratio(one?.seconds_to_hit(), two?.seconds_to_hit()),
            );
        }
        Ok(())
    }
}
