//! The command line, and the work that each subcommand stands for.

mod failure;
mod new;
mod options;
mod report;
mod run;

pub use report::draw;

use clap::{Parser, Subcommand};
use failure::{BAD_INPUT, Result, say};
use std::ffi::OsString;
use std::path::PathBuf;

/// Sequential approximate optimization of problems written in Fortran, C or C++.
#[derive(Parser)]
#[command(name = "saoi", version, after_help = FIRST_STEPS)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile the user routines in a folder and solve their problem there
    #[command(override_usage = "saoi run [FOLDER] [NAME=VALUE]...", after_help = RUN_HELP)]
    Run {
        /// The folder (default: the present one), then options; `saoi options` lists them
        #[arg(value_name = "FOLDER] [NAME=VALUE", allow_negative_numbers = true)]
        words: Vec<OsString>,
    },
    /// Write a small working problem to edit
    New {
        /// Where to write it; no file is ever overwritten
        folder: PathBuf,
        /// The language of the routines
        #[arg(long, value_enum, default_value = "fortran", ignore_case = true)]
        lang: new::Language,
    },
    /// Draw the output files of a run as report.html; several folders are compared
    Report {
        /// Folders that hold a History.out
        #[arg(default_value = ".")]
        folders: Vec<PathBuf>,
        /// The file to write [default: report.html in the first folder]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// List the options with their defaults and meanings
    Options {
        /// List only those that mention this
        word: Option<String>,
    },
}

const FIRST_STEPS: &str = "To begin: saoi new first && saoi run first && saoi report first";

const RUN_HELP: &str = "\
Environment:
  FC, FFLAGS       the Fortran compiler and its flags (gfortran, -O2 -g)
  CC, CFLAGS       the same for C (cc); CXX and CXXFLAGS for C++ (c++)
  LDLIBS, LDFLAGS  further libraries and linker flags, such as LDLIBS=-llapack

Exit status:
  0 solved; 1 a limit was reached; 2 infeasible, unbounded or stalled;
  3 bad input, or the routines do not build; 4 an analysis or the gradient check failed";

/// Carries out a command line, whose first word is the program, and ends the process.
pub fn main(words: impl IntoIterator<Item = OsString>) -> ! {
    let arguments = Arguments::try_parse_from(words).unwrap_or_else(|error| {
        // Clap's own status for misuse is 2, which here means infeasible.
        let _ = error.print();
        std::process::exit(if error.use_stderr() { BAD_INPUT } else { 0 })
    });
    let status = execute(arguments.command).unwrap_or_else(|failure| {
        say(&format!("error: {failure}"));
        BAD_INPUT
    });
    std::process::exit(status)
}

fn execute(command: Command) -> Result<i32> {
    match command {
        Command::Run { words } => return run::run(&words),
        Command::New { folder, lang } => new::write(&folder, lang)?,
        Command::Report { folders, output } => report::write(&folders, output)?,
        Command::Options { word } => options::list(word.as_deref())?,
    }
    Ok(0)
}
