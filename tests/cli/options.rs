//! `saoi options`, `--help` and `--version`.

use crate::folder::*;
use saoi::settings::{OPTIONS, Settings};

#[test]
fn every_option_is_listed_with_its_meaning() {
    let folder = Folder::empty();
    let all = folder.saoi(&["options"]).expect(0, &[]).screen;
    for spec in &OPTIONS {
        let start = format!("{} = {}", spec.name, spec.default_value());
        assert!(
            all.lines().any(|line| line.starts_with(&start) && line.contains(spec.help)),
            "{start}"
        );
    }
    assert!(folder.saoi(&["options", "BIGLAM"]).screen.starts_with("biglam = 1e8 "));
    assert!(folder.saoi(&["--version"]).expect(0, &[]).screen.contains(env!("CARGO_PKG_VERSION")));
    assert!(folder.saoi(&["run", "--help"]).expect(0, &[]).screen.contains("FFLAGS"));
}

#[test]
fn every_curvature_rule_has_a_line_and_a_formula() {
    let listed = Folder::empty().saoi(&["options", "approx"]).expect(0, &[]).screen;
    let page = std::fs::read_to_string(checkout().join("docs/curvatures.md")).unwrap();
    for number in 0..=101 {
        let is_valid = Settings::legacy().set("approx", &number.to_string()).is_ok();
        assert_eq!(listed.contains(&format!("\napprox={number} ")), is_valid, "{number}");
        assert_eq!(page.contains(&format!("\n| {number} |")), is_valid, "{number}");
    }
}
