//! `saoi report`, on our files and the original's.

use crate::folder::*;
use std::fmt::Write;
use std::fs;

fn original() -> Folder {
    let folder = Folder::empty();
    for name in ["History.out", "Variables.out", "Constraints.out"] {
        folder.write(name, fs::read(checkout().join("tests/legacy/reference").join(name)).unwrap());
    }
    folder
}

fn page(folder: &Folder) -> String {
    folder.saoi(&["report", NAME]).expect(0, &[]);
    folder.read("report.html")
}

#[track_caller]
fn assert_holds(page: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(page.contains(phrase), "no {phrase} in\n{page}");
    }
}

#[test]
fn the_originals_files_are_read_in_any_line_ending() {
    let folder = original();
    let plain = page(&folder);
    assert_holds(
        &plain,
        &[
            "<h1>2-BAR-DEFAULT</h1>",
            "<h3>Converged</h3>",
            "1.5086524",
            "1.508572",
            "0.3770721",
            "Active: 1 of 2",
        ],
    );
    assert!(!plain.contains("class=\"advice\""));
    folder.edit("History.out", "\n", "\r\n");
    assert_eq!(page(&folder), plain);
    folder.edit("History.out", "0.00E+00 TT", "3.00E-01 FT");
    assert_holds(&page(&folder), &["Not a solution"]);
}

#[test]
fn a_history_cut_anywhere_is_never_called_converged() {
    let folder = original();
    let whole = folder.read("History.out");
    let first_row = whole.find("0.00E+00 T").unwrap() + 10;
    for length in (0..whole.find("Terminated").unwrap()).step_by(41) {
        folder.write("History.out", &whole[..length]);
        let said = folder
            .saoi(&["report", NAME])
            .expect(if length < first_row { 3 } else { 0 }, &["cut off", "saoi run"]);
        assert_eq!(said.screen.contains("Unfinished"), length >= first_row);
    }
}

#[test]
fn advice_follows_what_the_run_did() {
    let folder = Folder::new("c");
    let after = |options: &[&str]| {
        folder.saoi(&[&["run", NAME, "preset=legacy"], options].concat());
        page(&folder)
    };
    assert!(!after(&[]).contains("class=\"advice\""));
    assert_holds(
        &after(&["dml_infinity=0.001", "outermax=40"]),
        &["a limit was reached", "The move limit binds"],
    );
    assert_holds(&after(&["multimodal=T"]), &["the best of", "1.33995"]);
    assert_holds(
        &after(&["approx=7", "force_converge=0", "outermax=40", "iprint=0"]),
        &["iprint=3"],
    );
    // Linear models of a curved problem jump from one corner of the move box to another.
    folder.edit("problem.c", "= 4;", "= 100;");
    folder.write("flat.c", "void diahessuser_(void) {}\n");
    assert_holds(&after(&["force_converge=0", "outermax=40"]), &["The iterates oscillate"]);
    folder.edit("problem.c", "0.0624", "6.24e8");
    assert_holds(&after(&["approx=4"]), &["badly scaled"]);
}

#[test]
fn names_and_counts_reach_the_page() {
    let folder = Folder::new("c");
    folder.write("names", "root\nb\nc\nd\n<tip> # 5\ndeflection\n");
    folder.saoi(&["run", NAME, "names=names"]).expect(0, &[]);
    let analyses =
        format!("<dt>Analyses</dt><dd>{}</dd>", folder.read("Analyses.csv").lines().count() - 1);
    assert_holds(
        &page(&folder),
        &["<td>root (1)", "<td>&lt;tip&gt; # 5 (5)", "<td>deflection (1)", &analyses],
    );
}

#[test]
fn the_page_says_what_a_bound_costs() {
    // With the tip held at 3, the rest weighs 0.0624 S^(4/3) r^(-1/3), where S = sum(a^(1/4)) and r = 1 - 1 / 27.
    let folder = Folder::new("c");
    folder.edit("problem.c", "x_lower[i] = 1", "x_lower[i] = 3");
    folder.saoi(&["run", NAME]).expect(0, &[]);
    let sum: f64 = [61.0_f64, 37.0, 19.0, 7.0].iter().map(|a| a.powf(0.25)).sum();
    let cost = 0.0624 * (1.0 - (sum / (1.0 - 1.0 / 27.0)).powf(4.0 / 3.0) / 81.0);
    let listed = folder.read("BoundMultipliers.out");
    let last: f64 = listed.split_whitespace().last().unwrap().parse().unwrap();
    approx::assert_relative_eq!(last, -cost, max_relative = 1e-3);
    assert_holds(&page(&folder), &["A bound's multiplier", "<td>5</td><td>lower, 3</td><td>-0.0"]);
}

#[test]
fn a_million_variables_make_a_small_page() {
    let folder = original();
    folder.edit("History.out", "variables n     :            2", "variables n     :      1000000");
    let mut rows = String::new();
    for number in 1..=1_000_000 {
        writeln!(rows, "{number} 1 {} 0 4", number % 5).unwrap();
    }
    folder.write("Variables.out", rows);
    let page = page(&folder);
    assert_holds(
        &page,
        &["1,000,000 variables. On a lower bound: 200,000. On an upper bound: 200,000."],
    );
    assert!(page.len() < 50_000);
}

#[test]
#[ignore = "needs Chromium; `make test-browser` runs it"]
fn a_browser_shows_two_runs_and_a_name_as_text() {
    let (ours, theirs) = (Folder::new("c"), original());
    ours.edit("problem.c", "\"cantilever\"", "\"<img src=x>&</title><b>\"");
    ours.run().solves(cantilever());
    ours.saoi(&["report", NAME, theirs.path("").to_str().unwrap()]).expect(0, &[]);
    let mut browser = ours.command("chromium");
    browser.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--user-data-dir=browser",
        "--dump-dom",
    ]);
    let shown = Said::by(browser.arg(ours.path("report.html"))).expect(0, &[]).screen;
    assert_holds(
        &shown,
        &[
            "2 runs compared",
            "<td>&lt;img src=x&gt;&amp;&lt;/title&gt;&lt;b&gt;</td>",
            "2-BAR-DEFAULT",
        ],
    );
    assert_eq!(
        [
            shown.matches("<svg").count(),
            shown.matches("<polyline").count(),
            shown.matches("<img").count()
        ],
        [4, 8, 0]
    );
}
