//! `saoi options`, `--help` and `--version`.

use crate::folder::*;
use saoi::settings::OPTIONS;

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
