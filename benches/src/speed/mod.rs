//! `make bench`: seconds and memory inside the optimizer on large problems.

mod case;
mod check;
mod child;
mod plain_pass;
mod runner;
mod scaling;
mod stresses;
mod targets;

use std::path::PathBuf;

use clap::ValueEnum;

pub use child::serve;
use runner::Runner;

#[derive(Clone, Copy, ValueEnum)]
enum Row {
    /// beam, n = 1e5, against the fastest peer
    Beam,
    /// loads, n = 1e5, m = 8, against the fastest peer
    Loads,
    /// loads, n = 1e4, m = 200, against the fastest peer
    ManyLoads,
    /// stepped in compressed rows, n = 2e4, against Ipopt
    Stepped,
    /// stepped in compressed rows, n = 2e5, against Ipopt
    LargeStepped,
    /// beam and loads, n = 1e6, against a plain pass
    Passes,
    /// a million densities with 1 and 8 rows, against preset=mma
    Densities,
    /// a million densities with a local constraint each, against one row, and ten million
    Local,
    /// beam, n = 1e7, against n = 1e6
    Huge,
    /// twobar through the C interface, against SLSQP
    Twobar,
    /// two threads against one
    Threads,
    /// time against size, as time.svg
    Plot,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    Approx4,
    Auto,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// [default: all]
    rows: Vec<Row>,
    /// Time only this one of our methods
    #[arg(long)]
    method: Option<Method>,
    /// More options for saoi, as "name=value ..."
    #[arg(long, default_value = "")]
    options: String,
    /// The most seconds inside the optimizer in a run
    #[arg(long, default_value_t = 10)]
    seconds: u32,
    /// The most address space of a run
    #[arg(long, default_value_t = 8)]
    gigabytes: u64,
    /// A run shorter than thirty seconds is made this often, and the fastest counts
    #[arg(long, default_value_t = 3)]
    repeats: usize,
    /// Where time.svg goes
    #[arg(long, default_value = "target/bench")]
    out: PathBuf,
}

pub fn run(arguments: Arguments) -> anyhow::Result<()> {
    if cfg!(debug_assertions) {
        eprintln!("This is a debug build, so saoi's times mean nothing. Use `make bench`.");
    }
    let rows = if arguments.rows.is_empty() {
        Row::value_variants().to_vec()
    } else {
        arguments.rows.clone()
    };
    let mut runner = Runner::new(arguments);
    let mut checks = Vec::new();
    for &row in &rows {
        checks.extend(targets::measure(row, &mut runner)?);
    }
    check::print(&checks);
    if rows.iter().any(|row| matches!(row, Row::Plot)) {
        scaling::draw(&mut runner)?;
    }
    Ok(())
}
