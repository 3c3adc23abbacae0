//! Each way of going wrong gets its message and its exit status.

use crate::program::*;

#[test]
fn a_bad_problem_is_named_and_exits_with_3() {
    let faults: [(&str, &[&str]); 16] = [
        ("no variables", &["n = 0"]),
        ("one too many", &["n = 10000001", "nmax"]),
        ("far too many", &["n = 11000000", "nmax"]),
        ("negative ni", &["ni = -1"]),
        ("too many rows", &["10000001", "mmax"]),
        ("huge dense", &["GB", "structure"]),
        ("crossed bounds", &["x(2) is 11"]),
        ("nan start", &["x(3) = NaN"]),
        ("nan bound", &["x(2)", "NaN"]),
        ("unknown approx", &["approx_c = 17"]),
        ("unknown subsolver", &["subsolver = 13"]),
        ("sparse unset", &["nnz = -1"]),
        ("sparse decreasing", &["row 1"]),
        ("sparse short", &["row 2", "nnz"]),
        ("sparse column", &["row 2", "column 7"]),
        ("sparse grown", &["nnz = 9"]),
    ];
    for (case, words) in faults {
        cases().run_case(case, &["iprint=0"]).assert_failed(3, words);
    }
}

#[test]
fn a_bad_option_is_named_and_exits_with_3() {
    let faults: [(&str, &[&str]); 4] = [
        ("outermaxx=5", &["outermaxx", "\"outermax\""]),
        ("approx_f=9", &["approx_f = 9"]),
        ("xtol=0,5", &["0,5"]),
        ("auto", &["auto", "name=value"]),
    ];
    for (option, words) in faults {
        two_bar().run(&[option]).assert_failed(3, words);
    }
    let run = two_bar().run_in(new_folder(), "export SAOI_OPTIONS=iprint=loud", &[]);
    run.assert_failed(3, &["SAOI_OPTIONS", "iprint = loud"]);
}

#[test]
fn a_mistyped_option_spares_the_last_results() {
    let solved = two_bar().run(&[]);
    let history = solved.file("History.out");
    let mistyped = two_bar().run_in(solved.folder, "", &["outermaxx=5"]);
    assert_eq!(mistyped.file("History.out"), history);
}

#[test]
fn an_infeasible_problem_exits_with_2() {
    cases().run_case("infeasible", &[]).assert_failed(2, &["feasible"]);
}

#[test]
fn a_failed_analysis_ends_the_run_only_at_the_start() {
    cases().run_case("nan at the start", &[]).assert_failed(4, &["c(2) is NaN"]);
    cases().run_case("nan later", &[]).assert_solved(3.0);
}

#[test]
fn a_wrong_gradient_fails_the_check() {
    let run = cases().run_case("wrong gradient", &["check_grad=yes"]);
    run.assert_failed(4, &["gradient"]);
    let table = run.file("CheckSAOi_grad.out");
    assert_eq!(table, run.file("CheckGradients.out"));
    let marked: Vec<Vec<f64>> =
        table.lines().filter(|line| line.ends_with("<==")).map(numbers).collect();
    assert_eq!(marked.len(), 1, "{table}");
    approx::assert_relative_eq!(marked[0][..3], [2.0, -6.0, -4.0][..], epsilon = 1e-4);

    // Each variable has the objective's row, and then one for each constraint.
    let rows: Vec<&str> = table.lines().skip(6).collect();
    assert_eq!(rows.len(), 9, "{table}");
    assert!(
        rows[3].starts_with(&format!("{:8}{:16}{:>22}", 2, "", "-0.6000000000E+01")),
        "{table}"
    );
    assert!(rows[7].starts_with("       3       1       5      0.1000000000E+01"), "{table}");
    assert_eq!((rows[8].len(), &rows[8][90..]), (112, &rows[3][90..112]), "{table}");
}
