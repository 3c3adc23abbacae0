//! The names of the files and their headings.

use super::table::rule;
use std::io::Read;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum File {
    History,
    Variables,
    Constraints,
    StepTolerances,
    KktTolerances,
    Subproblems,
    Warnings,
    Test,
    Private,
    Analyses,
    Check,
    /// The manual's name for `Check`.
    CheckAlias,
    BoundMultipliers,
}

/// SAOi 0.9.0 has no `Analyses.csv`, so a user may have one. The log then takes this name.
const OTHER_ANALYSES: &str = "Analyses-saoi.csv";

impl File {
    /// Those that every run has. The others appear with their first row.
    pub(super) const STANDARD: [Self; 11] = [
        Self::History,
        Self::Variables,
        Self::Constraints,
        Self::StepTolerances,
        Self::KktTolerances,
        Self::Subproblems,
        Self::Warnings,
        Self::Test,
        Self::Private,
        Self::Analyses,
        Self::BoundMultipliers,
    ];

    /// Those in which each start of a multi-start run has a listing of its own.
    pub(super) const LISTING_EACH_START: [Self; 5] = [
        Self::History,
        Self::Variables,
        Self::Constraints,
        Self::StepTolerances,
        Self::KktTolerances,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::History => "History.out",
            Self::Variables => "Variables.out",
            Self::Constraints => "Constraints.out",
            Self::StepTolerances => "Tolerance-X.out",
            Self::KktTolerances => "Tolerance-KKT.out",
            Self::Subproblems => "Subproblems.out",
            Self::Warnings => "Warnings.out",
            Self::Test => "test.out",
            Self::Private => "Priv.out",
            Self::Analyses => "Analyses.csv",
            Self::BoundMultipliers => "BoundMultipliers.out",
            Self::Check => "CheckSAOi_grad.out",
            Self::CheckAlias => "CheckGradients.out",
        }
    }

    pub(super) fn path(self, folder: &Path) -> PathBuf {
        let usual = folder.join(self.name());
        let other = folder.join(OTHER_ANALYSES);
        let is_the_users = || usual.is_file() && !self.begins(&usual);
        if self == Self::Analyses && (self.begins(&other) || is_the_users()) {
            other
        } else {
            usual
        }
    }

    /// Whether there is a file at `path` that begins with this one's heading.
    fn begins(self, path: &Path) -> bool {
        let heading = self.heading();
        // A spreadsheet may have saved it with other line ends.
        let heading = heading.trim_end().as_bytes();
        let mut head = vec![0; heading.len()];
        let read = std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut head));
        read.is_ok() && head == heading
    }

    /// Whether the file in `folder` holds more than its heading.
    pub(super) fn has_rows(self, folder: &Path) -> bool {
        let found = std::fs::metadata(self.path(folder));
        found.is_ok_and(|found| found.is_file() && found.len() > self.heading().len() as u64)
    }

    pub(super) fn heading(self) -> String {
        let (indent, title, width, columns) = match self {
            Self::Variables => (
                20,
                ": primal variables",
                100,
                " Component  starting point     final point     lower bound     upper bound ",
            ),
            Self::Constraints => (
                9,
                ": constraints and dual variables",
                77,
                " Number                  Constraint               Dual variable  ",
            ),
            Self::BoundMultipliers => {
                (9, ": multipliers of the bounds", 77, " Component      Multiplier")
            }
            Self::StepTolerances | Self::KktTolerances => {
                (46, "", 109, "   Tolerance       k       l ")
            }
            Self::Subproblems => (
                25,
                ": subproblems",
                77,
                "  Outer  Inner  Evals    Dual value      Residual  Function val      Max viol",
            ),
            Self::Check | Self::CheckAlias => (
                32,
                ": gradient check",
                112,
                "Variable     Row   Entry                 Coded            Difference                 Error        Largest so far",
            ),
            Self::Analyses => {
                return "analysis,iteration,role,objective,violation,accepted\n".into();
            }
            Self::History | Self::Warnings | Self::Test | Self::Private => return String::new(),
        };
        let rule = rule(width);
        format!("\n{:indent$}SAOi algorithm{title}\n\n{rule}{columns}\n{rule}", "")
    }
}
