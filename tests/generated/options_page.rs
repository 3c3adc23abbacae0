//! The tables of `docs/options.md`, from the settings table.

use saoi::settings::{CURVATURE_RULES, OPTIONS, Slot, Spec};

/// What stands above this line is written by hand.
const MARK: &str =
    "<!-- The rest is generated: SAOI_REGENERATE=1 cargo test --test generated -->\n";

const HEAD: &str = "| Option | Default | Meaning | Values |\n|---|---|---|---|\n";

const RULES_HEAD: &str = "| `approx` | [Curvature rule](curvatures.md) |\n|---|---|\n";

fn row(spec: &Spec) -> String {
    let default = spec.default_value().to_string();
    let default = if default.is_empty() { "none".into() } else { format!("`{default}`") };
    let [help, values] = [spec.help, &spec.expected()].map(|text| text.replace('|', "\\|"));
    format!("| `{}` | {default} | {help} | {values} |\n", spec.name)
}

pub fn page(committed: &str) -> String {
    let (written, _) = committed.split_once(MARK).expect("docs/options.md has lost its mark");
    let (idle, active): (Vec<&Spec>, Vec<&Spec>) =
        OPTIONS.iter().partition(|spec| spec.help.ends_with("has no effect"));
    let rows = |is_named| -> String {
        active
            .iter()
            .filter(|spec| (spec.slot == Slot::Named) == is_named)
            .map(|spec| row(spec))
            .collect()
    };
    let idle: Vec<String> = idle.iter().map(|spec| format!("`{}`", spec.name)).collect();
    let rules: String =
        CURVATURE_RULES.iter().map(|(number, help)| format!("| {number} | {help} |\n")).collect();
    format!(
        "{written}{MARK}\n## Set by name only\n\n{HEAD}{}\n## Set by name or in `SAOi_init`\n\n{HEAD}{}\n\
         ## Values of `approx`\n\n{RULES_HEAD}{rules}\n\
         ## Accepted without effect\n\n{}.\n",
        rows(true),
        rows(false),
        idle.join(", ")
    )
}
