//! The screen and the output files, against those of SAOi 0.9.0 in `reference/`.

use crate::program::*;
use std::fs;

fn reference(name: &str) -> String {
    source(&format!("tests/legacy/reference/{name}"))
}

/// Each word of a line, with the column at which it ends.
fn words(line: &str) -> Vec<(usize, &str)> {
    let mut column = 0;
    let pieces = line.split([' ', '(', '%']).map(|word| {
        column += word.len() + 1;
        (column - 1, word)
    });
    pieces.filter(|(_, word)| !word.is_empty()).collect()
}

/// The same words in the same columns, and the same numbers to 1e-6 unless `is_free(line, column)`.
fn assert_alike(found: &str, expected: &str, is_free: impl Fn(&str, usize) -> bool) {
    assert_eq!(found.lines().count(), expected.lines().count(), "{found}");
    for (line, model) in found.lines().zip(expected.lines()) {
        let (ours, theirs) = (words(line), words(model));
        assert!(line.len() == model.len() && ours.len() == theirs.len(), "\n{line}\n{model}");
        for ((column, word), (place, other)) in ours.into_iter().zip(theirs) {
            let alike = match (word.parse::<f64>(), other.parse::<f64>()) {
                (Ok(a), Ok(b)) => is_free(model, place) || (a - b).abs() <= 1e-6 * b.abs().max(1.0),
                _ => word == other,
            };
            assert!(alike && column == place, "{word} for {other} in\n{line}\n{model}");
        }
    }
}

#[test]
fn the_two_bar_files_match_the_original() {
    let run = two_bar().run(&[]);
    for name in ["Constraints.out", "Tolerance-KKT.out", "Tolerance-X.out", "Variables.out"] {
        assert_alike(&run.file(name), &reference(name), |_, _| false);
    }
    // Free are the seconds, the count of subproblem evaluations, and the last row's quality ratio.
    assert_alike(&run.file("test.out"), &reference("test.out"), |_, column| column > 130);
    assert_alike(&run.file("Priv.out"), &reference("Priv.out"), |_, column| column == 50);
    let history = run.file("History.out");
    let (history, closing) = history.split_once("  Verdict").unwrap();
    assert_eq!(closing.split_whitespace().collect::<String>(), ":convergedAnalyses:7Gradients:7");
    assert_alike(history, &reference("History.out"), |line, column| {
        ["Subproblem eval", "Elapsed", "%"].iter().any(|label| line.contains(label))
            || column > 134
            || (line.starts_with("      6") && column == 62)
    });
    assert_eq!(run.screen, run.file("History.out"));
    assert_eq!(run.file("Warnings.out") + &run.errors, "");
}

fn camelback() -> Program {
    let sources = ["Initialize.f", "Functions.f", "Gradients.f"]
        .map(|name| format!("examples/camelback/{name}"));
    Build::of(&sources.each_ref().map(String::as_str)).link()
}

fn lines_with<'a>(text: &'a str, words: &[&str]) -> Vec<&'a str> {
    text.lines().filter(|line| words.iter().any(|word| line.contains(word))).collect()
}

#[test]
fn the_camelback_takes_the_trials_of_the_original_and_lists_each() {
    let run = camelback().run(&[]);
    let original = |name: &str| reference(&format!("camelback/{name}"));
    let (screen, _) = run.screen.split_once("  Verdict").unwrap();
    assert_alike(screen, &original("screen.txt"), |line, _| line.contains("Nfe"));
    run.assert_solved(-1.0316285);
    for name in ["Variables.out", "Constraints.out"] {
        assert_alike(&run.file(name), &original(name), |_, _| false);
    }
    assert_alike(&run.file("Priv.out"), &original("Priv.out"), |_, column| column == 50);
    // Free are the name and the seconds.
    assert_alike(&run.file("test.out")[24..], &original("test.out")[24..], |_, column| {
        column == 115
    });

    let labels = ["Initiating", "Euclidian", "Outer iterations", "f, viol", "x1, ..."];
    let [ours, theirs] = [run.file("History.out"), original("History.out")]
        .map(|history| lines_with(&history, &labels).join("\n"));
    assert_alike(&ours, &theirs, |_, _| false);
    for name in ["Tolerance-X.out", "Tolerance-KKT.out"] {
        assert_eq!(lines_with(&run.file(name), &labels), lines_with(&theirs, &["Initiating"]));
    }
}

#[test]
fn a_search_that_runs_out_says_so_and_ends_with_its_best() {
    // The fourth start ends in a poor minimum.
    let run = camelback().run(&["itglobalmax=4"]);
    assert_eq!((run.status, run.objectives().len()), (Some(1), 4));
    let line = run.file("test.out");
    assert!(line.ends_with("    0.971429 < 0.990000 ! \n"), "{line}");
    assert_eq!(numbers(&line[110..126]), [run.figure("Nfe ="), run.figure("Nge =")]);
    let (variables, history) = (run.file("Variables.out"), run.file("History.out"));
    let first_rows = lines_with(&variables, &["         1  "]);
    assert_eq!((first_rows.len(), first_rows[4]), (5, first_rows[2]), "{variables}");
    assert!(lines_with(&history, &["f, viol"])[4].contains("-1.0316"), "{history}");
}

#[test]
fn test_out_collects_the_runs() {
    let first = two_bar().run(&["cname1=first"]);
    let second = two_bar().run_in(first.folder, "", &["cname1=second"]);
    let collected = second.file("test.out");
    assert_eq!(collected.lines().map(|line| &line[..6]).collect::<Vec<_>>(), ["first ", "second"]);
    assert_eq!(second.objectives().len(), 1);
}

#[test]
fn the_summary_names_each_test_that_holds_and_shows_five_variables() {
    let run = two_bar().run(&["xtol_inf=1e-4"]);
    let named = lines_with(&run.screen, &["Terminated on"]);
    assert!(
        matches!(named[..], [a, b] if a.contains("Euclidian") && b.contains("infinity")),
        "{run:#?}"
    );
    let run = Build::of(&["long_run.f90"]).link().run(&["outermax=0"]);
    assert_eq!(numbers(lines_with(&run.screen, &["x1, ..."])[0]).len(), 5);
}

#[test]
fn compressed_rows_are_listed_at_any_iprint() {
    let run = cases().run_case("sparse", &["iprint=0"]);
    assert_eq!(
        ["Variables.out", "Constraints.out"].map(|name| run.file(name).lines().count()),
        [9, 8]
    );
}

#[test]
fn iprint_sets_how_much_is_shown() {
    for (level, has_table, has_summary) in [(0, false, false), (1, true, false), (2, true, true)] {
        let run = two_bar().run(&[&format!("iprint={level}")]);
        assert_eq!(!run.screen.is_empty(), has_table);
        assert_eq!(run.screen.contains("Elapsed time"), has_summary);
        assert!(run.file("History.out").contains("Elapsed time"));
        assert_eq!(run.file("Variables.out").lines().count(), 6);
    }
}

#[test]
fn debug_lists_the_subproblems() {
    let listed = two_bar().run(&["debug=T"]).file("Subproblems.out");
    let listed: Vec<&str> = listed.lines().filter(|line| numbers(line).len() == 7).collect();
    assert_eq!(listed.iter().map(|line| line.len()).collect::<Vec<_>>(), [77; 6]);
    assert_eq!(numbers(listed[5])[..2], [6.0, 0.0]);
}

#[test]
fn outermax_0_evaluates_the_start() {
    two_bar().run(&["outermax=0"]).assert_solved(1.6770510);
}

#[test]
fn a_run_that_only_settled_says_so() {
    let run = two_bar().run(&["ftol=0.01"]);
    assert_eq!(run.status, Some(0));
    assert!(run.screen.to_lowercase().contains("settled"), "{run:#?}");
    let run = two_bar().run(&["preset=auto", "inexact_gradients=T"]);
    assert!(lines_with(&run.screen, &["Verdict"])[0].ends_with(" settled"), "{run:#?}");
    assert!(run.screen.contains("Terminated on") && !run.screen.contains("KKT-tol"), "{run:#?}");
}

#[test]
fn every_analysis_has_a_row_also_after_resuming() {
    let whole = two_bar().run(&["force_converge=1", "approx=2"]);
    let rows = whole.file("Analyses.csv");
    assert!(
        rows.starts_with("analysis,iteration,role,objective,violation,accepted\n1,0,start,1.677")
    );
    assert_eq!(rows.lines().count() as f64, 1.0 + whole.figure("Analyses                  :"));
    assert_eq!(rows.matches(",false").count() as f64, whole.figure("Inner iterations l used   :"));
    let first = two_bar().run(&["force_converge=1", "approx=2", "outermax=2", "checkpoint=saved"]);
    let second = two_bar().run_in(first.folder, "", &["resume=saved", "outermax=500"]);
    assert_eq!(second.file("Analyses.csv"), rows);
}

#[test]
fn names_come_from_a_file() {
    let run = |lines: &str| {
        two_bar().run_in(new_folder(), &format!("printf '{lines}' >names"), &["names=names"])
    };
    let named = run(r"area\r\nhalf span\r\n\r\nright bar\r\n");
    assert!(named.file("Variables.out").ends_with("1.600000E+00  # half span\n"), "{named:#?}");
    assert_eq!(lines_with(&named.file("Constraints.out"), &["#"]).len(), 1);
    let saved = two_bar().run(&["outermax=1", "checkpoint=saved"]).folder;
    let resumed = two_bar().run_in(saved, r"printf 'a\nb' >n", &["resume=saved", "names=n"]);
    assert!(resumed.file("Variables.out").ends_with("# b\n"), "{resumed:#?}");
    // Latin-1, UTF-8, and UTF-8 with a byte order mark.
    for saved in [r"Fl\344che\nb", r"Fl\303\244che\nb", r"\357\273\277Fl\303\244che\nb"] {
        assert!(run(saved).file("Variables.out").contains("# Fläche\n"), "{saved}");
    }
    run("area").assert_failed(3, &["names = names", "1 lines", "n = 2"]);
    two_bar().run(&["names=absent"]).assert_failed(3, &["names = absent", "cannot read"]);
}

const NAMES: &str =
    "History Variables Constraints Tolerance-X Tolerance-KKT Warnings Specialized Priv test";

#[test]
fn a_disk_that_fills_under_the_users_own_writes_does_not_end_the_run() {
    let program = Build::of(&[TWO_BAR[0], TWO_BAR[1], "special.f"]).link();
    let run = program.run_in(new_folder(), "ulimit -f 1", &[]);
    run.assert_solved(TWO_BAR_OPTIMUM);
    assert!(run.errors.contains("cannot write History.out"), "{run:#?}");
}

#[test]
fn files_that_cannot_be_written_cost_a_warning() {
    // A folder in a file's place refuses even the superuser, as a read-only folder does others.
    let refused = format!("for name in {NAMES}; do mkdir $name.out; done");
    let full = format!("for name in {NAMES}; do ln -s /dev/full $name.out; done");
    for setup in [&refused, &full, "ulimit -f 0"] {
        let run = cases().run_in(
            new_folder(),
            &format!("{setup}; export CASE=talkative"),
            &["checkpoint=no/folder"],
        );
        run.assert_failed(0, &["warning", "History.out", "no/folder"]);
        assert!(run.screen.contains("f, viol   :     3.0000"), "{run:#?}");
        assert_eq!(run.errors.matches("History.out").count(), 1, "{run:#?}");
        assert!(!fs::exists(run.folder.path().join("fort.14")).unwrap());
    }
}
