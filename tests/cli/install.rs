//! `cargo install` outside the checkout, with the sources gone before the command runs.

use crate::folder::*;
use std::fs;
use std::path::Path;
use std::process::Command;

fn succeed(command: &mut Command) {
    Said::by(command).expect(0, &[]);
}

fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(folder);
    // Build scripts watch some of the variables that cargo sets for a test, and would run again.
    for (name, _) in std::env::vars_os() {
        if ["CARGO_PKG_", "CARGO_MANIFEST_", "OUT_DIR"]
            .iter()
            .any(|start| name.to_string_lossy().starts_with(start))
        {
            command.env_remove(name);
        }
    }
    command
}

/// Installs without optimizing, and with the dependencies that the last install has left.
fn install_and_use(sources: tempfile::TempDir, from: &[&str]) {
    let mut folder = Folder::empty();
    succeed(
        cargo(sources.path())
            .args(["install", "--debug", "--locked", "--config", "profile.dev.opt-level=0"])
            .args(from)
            .env("CARGO_INCREMENTAL", "0")
            .arg("--target-dir")
            .arg(checkout().join("build/installs"))
            .arg("--root")
            .arg(folder.root.path()),
    );
    drop(sources);

    folder.program = folder.root.path().join("bin/saoi");
    folder.saoi(&["new", NAME]).expect(0, &[]);
    folder.run().solves(cantilever());
    folder.saoi(&["report", NAME]).expect(0, &[]);
    assert!(folder.read("report.html").contains("<h3>Converged</h3>"));
}

/// One after the other, as both leave their command in the same place.
#[test]
#[ignore = "compiles the library twice; `make test-installs` runs it"]
fn the_packaged_crate_and_a_git_url_install() {
    let sources = tempfile::tempdir().unwrap();
    let package = ["package", "--package", "saoi", "--no-verify", "--allow-dirty", "--target-dir"];
    succeed(cargo(checkout()).args(package).arg(sources.path()));
    // The crate's files are dated long ago. Unpacked so, an earlier build would pass for theirs.
    let name = concat!("saoi-", env!("CARGO_PKG_VERSION"));
    succeed(
        Command::new("tar").current_dir(&sources).arg("xmzf").arg(format!("package/{name}.crate")),
    );
    for file in ["LICENSE-MIT", "LICENSE-APACHE", "README.md"] {
        assert!(sources.path().join(name).join(file).is_file(), "{file}");
    }
    install_and_use(sources, &["--offline", "--path", name]);

    let sources = tempfile::tempdir().unwrap();
    let entries = fs::read_dir(checkout()).unwrap().map(Result::unwrap);
    let kept = entries.filter(|entry| {
        ![".git", "target", "build", "dist"].iter().any(|name| entry.file_name() == *name)
    });
    succeed(Command::new("cp").arg("-R").args(kept.map(|entry| entry.path())).arg(sources.path()));
    let identity =
        ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"];
    for step in [&["init"][..], &["add", "."], &["commit", "-m", "Test"]] {
        succeed(Command::new("git").current_dir(&sources).args(identity).args(step));
    }
    let url = format!("file://{}", sources.path().display());
    install_and_use(sources, &["--git", &url]);
}
