//! The file of a checkpoint: what it keeps, how the run goes on, and what is refused.

use crate::driver::{self, PRESETS};
use saoi::{Error, Optimizer, Outcome, Request};
use saoi_problems::{cant5, stepped_sparse, twobar};
use std::cell::RefCell;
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

#[test]
fn a_finished_run_goes_on_when_more_is_asked_of_it() {
    let (problem, best) = (cant5(), 1.339_956_360_6);
    let error = |optimizer: &Optimizer| (optimizer.solution().unwrap().objective - best).abs();
    for (loose, tight) in [
        ("preset=legacy xtol=0.5 kkt_min=1e9 feaslim=0.1", "xtol=1e-6 feaslim=1e-8"),
        ("preset=mma xtol=0.5 feaslim=0.1", "preset=auto xtol=-1 feaslim=1e-8"),
        ("xtol=0.05", "xtol=1e-9"),
    ] {
        let first = driver::finish(driver::optimizer(&problem, loose), &problem);
        let load = |options: &str| {
            let (mut loaded, _) = Optimizer::from_bytes(&first.to_bytes(&[]).unwrap()).unwrap();
            loaded.settings_mut().apply(options).unwrap();
            driver::finish(loaded, &problem)
        };
        assert_eq!(load("iprint=0 outermax=900").counts(), first.counts(), "{loose}");
        let second = load(tight);
        assert!(second.counts().values > first.counts().values, "{loose}");
        assert!(error(&second) < error(&first).min(1e-6), "{loose}: {}", error(&second));
    }
}

#[test]
fn minimize_begins_with_the_values_after_a_load() {
    let (problem, analysed) = (twobar(), RefCell::new(Vec::new()));
    let (mut loaded, _) = Optimizer::from_bytes(&under_way().to_bytes(&[]).unwrap()).unwrap();
    let outcome = loaded.minimize(
        |x, c| {
            analysed.replace(x.to_vec());
            problem.values(x, c)
        },
        |x, gradient, jacobian| {
            assert_eq!(*analysed.borrow(), x);
            problem.gradients(x, gradient, jacobian);
        },
    );
    assert_eq!(outcome, Ok(Outcome::Converged));
}

#[test]
#[ignore = "takes 5 GB of memory and as much disk"]
fn user_bytes_beyond_4_gib_come_back_whole() {
    let (folder, len) = (tempfile::tempdir().unwrap(), (1 << 32) + 16);
    let (path, mut bytes) = (folder.path().join("run"), vec![0; len]);
    bytes[len - 1] = 7;
    under_way().save(&path, &bytes).unwrap();
    drop(bytes);
    let (_, bytes) = Optimizer::load(&path).unwrap();
    assert_eq!((bytes.len(), bytes[len - 1]), (len, 7));
}
