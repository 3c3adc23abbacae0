//! Prints each paper's table beside saoi's. `make papers` runs it.

mod choice;
mod cronje;
mod groenwold_etman;
mod run;
mod svanberg;
mod thesis;

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// Svanberg 2007: MMA and GCMMA on the snake
    Svanberg,
    /// Groenwold and Etman 2010: Table 2
    GroenwoldEtman,
    /// Cronje 2015: the limited-memory Hessian and PACBB
    Cronje,
    /// The thesis on mixed schemes: its performance profiles
    Thesis,
    /// All methods on the same problems
    Choice,
}

/// Prints each paper's table beside saoi's
#[derive(Parser)]
struct Arguments {
    /// What to run; all, if none is named
    parts: Vec<Part>,
    /// Where the profiles go
    #[arg(long, default_value = "target/papers")]
    out: PathBuf,
}

fn main() -> anyhow::Result<()> {
    let Arguments { parts, out } = Arguments::parse();
    for part in if parts.is_empty() { Part::value_variants() } else { &parts } {
        match part {
            Part::Svanberg => svanberg::print()?,
            Part::GroenwoldEtman => groenwold_etman::print()?,
            Part::Cronje => cronje::print()?,
            Part::Thesis => thesis::print(&out)?,
            Part::Choice => choice::print()?,
        }
    }
    Ok(())
}
