//! Svanberg 2007, section 5.

use anyhow::Result;
use saoi_bench::table::{count, heading, row};

use crate::run::solve;

const RUNS: [(&str, u32); 3] = [
    ("preset=gcmma", 39),
    ("preset=mma", 48),
    ("preset=mma mma_init=0.1 mma_hi=1 mma_lo=0.95", 101),
];

pub fn print() -> Result<()> {
    heading(
        "Svanberg 2007: outer iterations until the snake is solved",
        &["Options", "His", "Ours", "Our final objective"],
    );
    for (options, his) in RUNS {
        let run = solve(&saoi_problems::snake(), options)?;
        let solved =
            run.iterations.iter().position(|at| at.violation <= 1e-5 && at.objective <= -10.02297);
        row(&[format!("`{options}`"), his.to_string(), count(solved), run.objective()]);
    }
    Ok(())
}
