//! The file of a checkpoint: what it keeps, what is refused, and that old ones still load.

use crate::driver::{self, PRESETS};
use crate::install::checkout;
use saoi::{Error, Optimizer, Outcome, Request};
use saoi_problems::{hs71, rosenbrock, stepped_sparse, twobar};
use std::fs;

fn under_way() -> Optimizer {
    let mut optimizer = driver::optimizer(&twobar(), "");
    driver::advance(&mut optimizer, &twobar(), 3);
    optimizer
}

fn refusal(loaded: saoi::Result<(Optimizer, Vec<u8>)>) -> String {
    match loaded {
        Err(Error::Checkpoint(message)) => message,
        other => panic!("not refused as a checkpoint: {:?}", other.err()),
    }
}

#[test]
fn a_file_holds_the_run_and_the_callers_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut optimizer) = (folder.path().join("run"), under_way());
    optimizer.save(&path, b"older").unwrap();
    optimizer.save(&path, b"\0penalty\xff").unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    let (mut loaded, bytes) = Optimizer::load(&path).unwrap();
    assert_eq!((&bytes[..], loaded.request()), (&b"\0penalty\xff"[..], Some(Request::Gradients)));
    loaded.reanalyse();
    assert_eq!((loaded.ask(), loaded.x()), (Ok(Request::Values), optimizer.x()));
    let [first, second] = [optimizer, loaded].map(|run| driver::finish(run, &twobar()));
    assert_eq!(first.solution(), second.solution());
    assert_eq!(first.counts().values + 1, second.counts().values);
}

#[test]
fn a_run_saved_at_its_limit_goes_on_when_that_is_raised() {
    for preset in PRESETS {
        let problem = stepped_sparse(20);
        let whole =
            driver::finish(driver::optimizer(&problem, &format!("{preset} outermax=6")), &problem);
        let part =
            driver::finish(driver::optimizer(&problem, &format!("{preset} outermax=2")), &problem);
        let (mut loaded, _) = Optimizer::from_bytes(&part.to_bytes(&[]).unwrap()).unwrap();
        assert_eq!(loaded.outcome(), Some(Outcome::Limit));
        loaded.set_option("outermax", "6").unwrap();
        assert_eq!(driver::finish(loaded, &problem).iterate(), whole.iterate(), "{preset}");
    }
}

#[test]
fn every_cut_and_every_altered_byte_is_refused() {
    let mut bytes = under_way().to_bytes(b"mine").unwrap();
    for at in 0..bytes.len() {
        assert!(refusal(Optimizer::from_bytes(&bytes[..at])).contains("cut short"));
        bytes[at] ^= 1 << (at % 8);
        assert!(refusal(Optimizer::from_bytes(&bytes)).contains("damaged"));
        bytes[at] ^= 1 << (at % 8);
    }
    bytes.push(0);
    assert!(refusal(Optimizer::from_bytes(&bytes)).contains("too long"));
}

#[test]
fn a_bad_path_is_named_and_costs_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut optimizer) = (folder.path().join("run"), under_way());
    assert!(refusal(Optimizer::load(&path)).contains(path.to_str().unwrap()));
    assert!(refusal(Optimizer::load(&folder)).contains("regular file"));
    for bad in [folder.path(), &folder.path().join("absent/run"), "".as_ref()] {
        assert!(matches!(optimizer.save(bad, &[]), Err(Error::Checkpoint(_))));
    }
    optimizer.save(&path, b"first").unwrap();
    fs::create_dir(folder.path().join("run.new")).unwrap();
    assert!(optimizer.save(&path, b"second").is_err());
    assert_eq!(Optimizer::load(&path).unwrap().1, b"first");
    driver::assert_solves(
        &driver::finish(optimizer, &twobar()),
        &twobar(),
        1.5086524,
        "after refusals",
    );
}

/// `SAOI_FREEZE=1 cargo test --test embed frozen` wrote the samples. Since they stand for users'
/// files, a change that they do not survive must be mended in the code, and not by writing them again.
#[test]
fn frozen_samples_of_format_1_load_and_finish() {
    let dense = PRESETS.map(|preset| (preset.trim_start_matches("preset="), hs71(), preset));
    let others = [
        ("sparse", stepped_sparse(6), "needed_rows=true"),
        ("differences", twobar(), "finite_diff=true"),
        ("unconstrained", rosenbrock(), "preset=legacy"),
    ];
    for (name, problem, options) in dense.into_iter().chain(others) {
        let path = checkout().join(format!("tests/embed/format-1/{name}.checkpoint"));
        let mut fresh = driver::optimizer(&problem, options);
        driver::advance(&mut fresh, &problem, 5);
        if std::env::var_os("SAOI_FREEZE").is_some() {
            fresh.save(&path, name.as_bytes()).unwrap();
        }
        let (loaded, bytes) = Optimizer::load(&path).unwrap();
        assert!(bytes == name.as_bytes() && loaded.counts().values > 1);
        let best = driver::finish(fresh, &problem).solution().unwrap().objective;
        driver::assert_solves(&driver::finish(loaded, &problem), &problem, best, name);
    }
}
