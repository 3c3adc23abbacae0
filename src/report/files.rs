//! The names of the files, their headings, and one open file.

use super::table::rule;
use std::collections::BTreeMap;
use std::fs::OpenOptions;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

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
}

/// The bytes written to each file, by its name.
pub(super) type Lengths = BTreeMap<String, u64>;

impl File {
    /// Those that every run has. The others appear with their first row.
    pub(super) const STANDARD: [Self; 10] = [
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
            Self::Check => "CheckSAOi_grad.out",
            Self::CheckAlias => "CheckGradients.out",
        }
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

pub(super) struct OpenFile {
    writer: BufWriter<std::fs::File>,
    pub(super) length: u64,
}

impl OpenFile {
    /// Keeps the first `kept` bytes if the file has that many, and otherwise starts it afresh.
    pub(super) fn new(folder: &Path, file: File, kept: u64) -> io::Result<Self> {
        let mut options = OpenOptions::new();
        let mut opened =
            options.write(true).create(true).truncate(false).open(folder.join(file.name()))?;
        let present = opened.metadata()?.len();
        let length = if kept <= present { kept } else { 0 };
        if present > 0 {
            opened.set_len(length)?;
            opened.seek(SeekFrom::Start(length))?;
        }
        let mut opened = Self { writer: BufWriter::with_capacity(1 << 16, opened), length };
        if length == 0 {
            opened.append(&file.heading())?;
        }
        Ok(opened)
    }

    /// Adds to what other runs have left, or are writing at the same time.
    pub(super) fn continued(folder: &Path, file: File) -> io::Result<Self> {
        let opened = OpenOptions::new().append(true).create(true).open(folder.join(file.name()))?;
        Ok(Self { writer: BufWriter::new(opened), length: 0 })
    }

    pub(super) fn append(&mut self, text: &str) -> io::Result<()> {
        self.length += text.len() as u64;
        self.writer.write_all(text.as_bytes())
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
