//! `saoi options`: the settings table on the screen.

use crate::command::failure::{Result, show};
use crate::settings::{CURVATURE_RULES, OPTIONS, Spec};

const PREFACE: &str = "\
Each option with its default. Give one as name=value after `saoi run` or in SAOI_OPTIONS.
approx=N sets both approx_f and approx_c; the last lines say what each N means.

";

pub fn list(word: Option<&str>) -> Result<()> {
    let wanted = word.unwrap_or_default().to_lowercase();
    let rules =
        CURVATURE_RULES.iter().map(|(number, help)| format!("approx={number:<21} {help}\n"));
    let entries = OPTIONS.iter().map(entry).chain(rules);
    let text: String = entries.filter(|entry| entry.to_lowercase().contains(&wanted)).collect();
    if text.is_empty() {
        return Err(format!("no option mentions \"{wanted}\"; `saoi options` lists them all"));
    }
    show(&format!("{}{text}", if word.is_none() { PREFACE } else { "" }))
}

fn entry(spec: &Spec) -> String {
    let default = spec.default_value().to_string();
    let default = if default.is_empty() { "\"\"" } else { &default };
    format!("{:28} {} ({})\n", format!("{} = {default}", spec.name), spec.help, spec.expected())
}
