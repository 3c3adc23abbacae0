//! Runs that are interrupted, or saved over something, and lose nothing by it.

use crate::compiled::Program;
use crate::driver::{self, PRESETS};
use crate::install::succeed;
use saoi::{Optimizer, Outcome, Reason, Request};
use saoi_problems::{cant5, twobar};
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

#[test]
fn an_interruption_at_any_request_changes_nothing_once_it_is_taken_back() {
    let others = ["finite_diff=true", "multimodal=true itglobalmax=2"];
    for options in PRESETS.into_iter().chain(others) {
        let problem = cant5();
        let whole = driver::finish(driver::optimizer(&problem, options), &problem);
        let mut optimizer = driver::optimizer(&problem, options);
        for turn in 0.. {
            if optimizer.outcome().is_some()
                || turn % 3 == 1 && optimizer.ask() == Ok(Request::Done)
            {
                break;
            }
            optimizer.interrupt();
            if turn % 2 == 0 {
                optimizer = driver::reloaded(&optimizer);
            }
            assert_eq!(optimizer.ask(), Ok(Request::Done));
            assert_eq!(optimizer.outcome(), Some(Outcome::Interrupted));
            optimizer.proceed();
            driver::answer(&mut optimizer, &problem);
        }
        assert_eq!(optimizer.solution(), whole.solution(), "{options}");
        assert_eq!((optimizer.counts(), optimizer.ending()), (whole.counts(), whole.ending()));
    }
}

/// The limit is too short for any machine, so no clock decides.
#[test]
fn a_run_out_of_time_has_a_result_and_goes_on_with_more() {
    for options in PRESETS.into_iter().chain(["finite_diff=true", "multimodal=true"]) {
        let problem = twobar();
        let whole = driver::finish(driver::optimizer(&problem, options), &problem);
        let hurried = driver::optimizer(&problem, &format!("{options} time_limit=1e-12"));
        let hurried = driver::finish(hurried, &problem);
        let ending = hurried.ending().unwrap();
        assert_eq!((ending.outcome, ending.reason), (Outcome::Limit, Reason::Time));
        assert!(ending.to_string().contains("time_limit"));
        assert_eq!((hurried.counts().values, hurried.x()), (1, &problem.start[..]));

        let mut loaded = Optimizer::from_bytes(&hurried.to_bytes(&[]).unwrap()).unwrap().0;
        assert_eq!(loaded.ask(), Ok(Request::Done));
        loaded.set_option("time_limit", "1e9").unwrap();
        assert_eq!(driver::finish(loaded, &problem).solution(), whole.solution(), "{options}");
    }
}

#[test]
fn a_save_keeps_a_symbolic_link_and_the_mode() {
    let folder = tempfile::tempdir().unwrap();
    let (link, file) = (folder.path().join("link"), folder.path().join("scratch/run"));
    fs::create_dir(folder.path().join("scratch")).unwrap();
    symlink("scratch/run", &link).unwrap();
    let mut optimizer = driver::optimizer(&twobar(), "");
    optimizer.save(&link, b"first").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    optimizer.save(&link, b"second").unwrap();
    assert!(link.is_symlink());
    assert_eq!(Optimizer::load(&file).unwrap().1, b"second");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_loaded_run_goes_on_with_its_files() {
    let program = Program::build("cc -std=c99", "report_resumed.c");
    let files = |arguments: &[&str]| {
        succeed(program.command().args(arguments));
        let file = |name| fs::read_to_string(program.folder.path().join(arguments[0]).join(name));
        let history = file("History.out").unwrap();
        // Without the seconds.
        let lines =
            history.lines().filter(|line| !line.contains("%)") && !line.contains("Elapsed"));
        let history = Vec::from_iter(lines.map(|line| line.get(..134).unwrap_or(line).to_owned()));
        (history, file("Analyses.csv").unwrap(), file("Variables.out").unwrap())
    };
    let whole = files(&["whole"]);
    for requests in ["1", "2", "5", "99"] {
        assert_eq!(files(&["killed", requests]), whole, "{requests}");
        assert_eq!(files(&["interrupted", requests, "yes"]), whole, "{requests}");
    }
}
