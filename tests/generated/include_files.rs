//! The legacy include files and the named indices, from the settings table.

use saoi::settings::{OPTIONS, Slot};

struct Entry {
    name: &'static str,
    block: &'static str,
    fortran_type: &'static str,
    position: usize,
}

impl Entry {
    fn index_name(&self) -> String {
        format!("SAOI_{}_{}", self.block, self.name).to_uppercase()
    }
}

/// The settings that have a place in the control blocks.
fn entries() -> impl Iterator<Item = Entry> {
    OPTIONS.iter().filter_map(|spec| {
        let (block, fortran_type, position) = match spec.slot {
            Slot::Integer(position) => ("ictrl", "integer", position),
            Slot::Logical(position) => ("lctrl", "logical", position),
            Slot::Real(position) => ("rctrl", "double precision", position),
            Slot::Text(position) => ("cctrl", "character(len=24)", position),
            Slot::Named => return None,
        };
        Some(Entry { name: spec.name, block, fortran_type, position })
    })
}

fn lines(entries: impl Iterator<Item = Entry>, line: fn(Entry) -> String) -> String {
    entries.map(|entry| line(entry) + "\n").collect()
}

pub fn c_macros() -> String {
    let indices =
        lines(entries(), |entry| format!("#define {} {}", entry.index_name(), entry.position - 1));
    let [major, minor, patch] = [
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ];
    format!(
        "\n/* The release of this header. saoi_version() gives that of the library. */\n\
         #define SAOI_VERSION \"{major}.{minor}.{patch}\"\n\
         #define SAOI_VERSION_MAJOR {major}\n\
         #define SAOI_VERSION_MINOR {minor}\n\
         #define SAOI_VERSION_PATCH {patch}\n\
         \n/* Each setting's index in the legacy control blocks, from 0. */\n{}",
        indices.trim_end()
    )
}

const BLOCKS: &str = "      include 'size.h'
      integer nictrl, nlctrl, nrctrl, ncctrl
      parameter (nictrl = 50, nlctrl = 50, nrctrl = 50, ncctrl = 50)
      integer ictrl(nictrl)
      logical lctrl(nlctrl)
      double precision rctrl(nrctrl)
      character(len=24) cctrl(ncctrl)
";

/// The name and text of each Fortran file.
pub fn fortran() -> [(&'static str, String); 5] {
    let file = |purpose: &str, body: String| {
        format!("! {purpose}\n! Generated from the settings table: do not edit.\n{body}")
    };
    // The original has no scalar `preset`, so its programs may use that name for their own.
    let scalars = |line: fn(Entry) -> String| lines(entries().filter(|e| e.name != "preset"), line);
    let declarations = scalars(|e| format!("      {} {}", e.fortran_type, e.name));
    let get = scalars(|e| format!("      {} = {}({})", e.name, e.block, e.position));
    let set = scalars(|e| format!("      {}({}) = {}", e.block, e.position, e.name));
    let indices = lines(entries(), |e| {
        format!("      integer, parameter :: {} = {}", e.index_name(), e.position)
    });
    let alias = "      include 'ctrl_set.inc'\n";
    [
        (
            "ctrl.h",
            file(
                "The control blocks, and a scalar for each setting.",
                BLOCKS.to_owned() + &declarations,
            ),
        ),
        ("ctrl_get.inc", file("Copies the control blocks into the scalars.", get)),
        ("ctrl_set.inc", file("Copies the scalars into the control blocks.", set)),
        ("ctrl_set.f", file("The manual's name for ctrl_set.inc.", alias.into())),
        ("saoi_indices.inc", file("Each setting's index in the control blocks, from 1.", indices)),
    ]
}
