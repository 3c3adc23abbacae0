//! Compares saoi with NLopt and Ipopt. `make compare` and `make bench` run it.

mod compare;
mod confirm;
mod meter;
mod solvers;
mod speed;

use clap::Parser;
use saoi_bench::{plot, table};

#[derive(Parser)]
#[command(about)]
enum Command {
    /// Count the evaluations that preset=auto and its peers need
    Compare(compare::Arguments),
    /// Time saoi and its peers on large problems
    Bench(speed::Arguments),
    /// Find the problem library's optima again with SLSQP and Ipopt
    Confirm(confirm::Arguments),
    /// One run of `bench`, in a process of its own
    #[command(hide = true)]
    Measure { job: String },
}

fn main() -> anyhow::Result<()> {
    match Command::parse() {
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Bench(arguments) => speed::run(arguments),
        Command::Confirm(arguments) => confirm::run(&arguments),
        Command::Measure { job } => speed::serve(&job),
    }
}
