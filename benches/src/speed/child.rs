//! One timed run, in a process of its own so that it can be capped and its memory read.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use saoi_problems::Problem;
use serde::{Deserialize, Serialize};

use super::case::Case;
use crate::meter::{Limits, Meter, Tally};
use crate::solvers::Solver;

const MOST_EVALUATIONS: usize = 1000;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub case: Case,
    pub solver: Solver,
    pub seconds: u32,
    pub gigabytes: u64,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum End {
    Hit,
    /// The time limit passed before the hit.
    Over,
    /// The solver stopped without a hit.
    Missed,
    /// The process died, as it does when its memory runs out.
    #[default]
    Failed,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Measurement {
    pub end: End,
    /// At the hit, or else at the end.
    pub tally: Tally,
    /// The part of the tally's seconds before the first evaluation.
    pub set_up: f64,
    /// The peak of resident memory, less what the problem itself holds.
    pub bytes: Option<f64>,
}

impl Job {
    pub fn run_in_child(&self) -> anyhow::Result<Measurement> {
        let output = Command::new(std::env::current_exe()?)
            .args(["measure", &serde_json::to_string(self)?])
            // A peer's BLAS or OpenMP would take all cores.
            .envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")])
            .stderr(Stdio::inherit())
            .output()
            .context("cannot start a run")?;
        if output.status.signal() == Some(libc::SIGALRM) {
            let tally = Tally { seconds: self.seconds.into(), ..Tally::default() };
            return Ok(Measurement { end: End::Over, tally, ..Measurement::default() });
        }
        // A peer may print too, so the report is the last line.
        let text = String::from_utf8_lossy(&output.stdout);
        Ok(text.lines().last().and_then(|line| serde_json::from_str(line).ok()).unwrap_or_default())
    }

    fn solve(&self, problem: &Problem) -> anyhow::Result<Measurement> {
        if let Case::Stresses(_) = self.case {
            return super::stresses::measure(problem);
        }
        let limits = Limits {
            evaluations: self.case.fixed_analyses().unwrap_or(MOST_EVALUATIONS),
            seconds: self.seconds.into(),
            stop_at_hit: true,
        };
        let mut meter = Meter::new(problem, limits);
        let status = self.solver.solve(&mut meter)?.status;
        let (end, tally) = match meter.arrival_at(problem.best) {
            Some(tally) => (End::Hit, tally),
            None if meter.is_over_time() => (End::Over, meter.tally()),
            None if self.case.fixed_analyses().is_some() => (End::Hit, meter.tally()),
            None => {
                eprintln!("{} missed on {}: {status}", self.solver.label(), self.case);
                (End::Missed, meter.tally())
            }
        };
        let set_up = meter.history().first().map_or(0.0, |first| first.tally.seconds);
        Ok(Measurement { end, tally, set_up, bytes: None })
    }
}

/// The child's side of [`Job::run_in_child`].
pub fn serve(job: &str) -> anyhow::Result<()> {
    let job: Job = serde_json::from_str(job)?;
    limit_memory(job.gigabytes)?;
    let problem = job.case.problem();
    // The meter stops a run only between evaluations; this ends one that is stuck in a subproblem.
    // The margin is for the time in the problem's functions.
    // SAFETY: the call takes no pointer.
    unsafe {
        libc::alarm(
            job.seconds + job.seconds / 2 + 5 + 40 * u32::from(job.case.fixed_analyses().is_some()),
        )
    };
    let before = resident_bytes("VmRSS:");
    let mut runs =
        (0..job.case.solves()).map(|_| job.solve(&problem)).collect::<anyhow::Result<Vec<_>>>()?;
    runs.sort_by(|a, b| a.tally.seconds.total_cmp(&b.tally.seconds));
    let bytes = resident_bytes("VmHWM:").zip(before).map(|(peak, before)| peak - before);
    println!("\n{}", serde_json::to_string(&Measurement { bytes, ..runs[runs.len() / 2] })?);
    Ok(())
}

/// Caps the address space. A tighter cap of the caller's, as from `ulimit -v`, stays.
fn limit_memory(gigabytes: u64) -> anyhow::Result<()> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: each call touches only the one structure that it is given.
    let is_set = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0 && {
        limit.rlim_cur = limit.rlim_cur.min(gigabytes.saturating_mul(1 << 30));
        unsafe { libc::setrlimit(libc::RLIMIT_AS, &limit) == 0 }
    };
    ensure!(is_set, "cannot limit memory to {gigabytes} GB: {}", std::io::Error::last_os_error());
    Ok(())
}

/// A field of Linux's account of this process; `None` on other systems.
fn resident_bytes(field: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?;
    Some(1024.0 * kibibytes.parse::<f64>().ok()?)
}
