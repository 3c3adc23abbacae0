//! Groenwold and Etman 2010, Tables 1 and 2.

use anyhow::Result;
use saoi_bench::table::{heading, row};
use saoi_problems::{groenwold_etman_options, groenwold_etman_set};

use crate::run::solve;

/// For each problem, the objective and the outer and inner iterations of SAO-A to SAO-D.
const TABLE_2: [(&str, [&str; 4]); 10] = [
    ("2.6e-6 to 3.6e-5", ["4076", "45+53", "174+810", "45+53"]),
    ("1.508652", ["9", "6+5", "9+0", "9+0"]),
    ("4193.19", ["35", "35+12", "35+0", "35+0"]),
    ("-279.9038", ["225", "328+176", "413+642", "169+19"]),
    ("-10.02298", ["183", "51+352", "183+0", "183+0"]),
    ("950.0001", ["failed", "40+51", "25+39", "35+23"]),
    ("260.8520", ["176", "173+14", "191+208", "173+14"]),
    ("-739.1479", ["305", "361+102", "305+0", "305+0"]),
    ("64244.83", ["38", "101+261", "40+94", "29+2"]),
    ("63678.10", ["34", "457+2535", "30+25", "29+1"]),
];

pub fn print() -> Result<()> {
    heading(
        "Groenwold and Etman 2010, Table 2: outer+inner iterations, theirs / ours",
        &["Problem", "SAO-A", "SAO-B", "SAO-C", "SAO-D", "Their objective", "Ours (SAO-D)"],
    );
    for ((number, problem), (objective, counts)) in groenwold_etman_set().iter().zip(TABLE_2) {
        let mut cells = vec![format!("{number} {}", problem.name)];
        let mut ours = String::new();
        for (algorithm, theirs) in counts.iter().enumerate() {
            let run = solve(problem, &groenwold_etman_options(number, algorithm))?;
            let at = run.last;
            let inner =
                if algorithm > 0 { format!("+{}", at.total_rejections) } else { String::new() };
            let missed = if run.outcome.is_success() {
                String::new()
            } else {
                format!(" ({})", run.outcome)
            };
            cells.push(format!("{theirs} / {}{inner}{missed}", at.number));
            ours = run.objective();
        }
        row(&[cells, vec![objective.into(), ours]].concat());
    }
    Ok(())
}
