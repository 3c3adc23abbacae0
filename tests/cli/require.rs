//! `make/require.sh`, on a machine whose only tools are mocks that note their arguments.

use crate::folder::*;
use std::fs;
use std::os::unix::fs::symlink;

/// What the package manager was asked, when `user` needs `tool` and types `answer` on a terminal.
fn require(user: u32, tool: &str, answer: Option<&str>) -> (Said, String) {
    let folder = Folder::empty();
    folder.write_script("bin/id", &format!("echo {user}"));
    folder.write_script("bin/apt-get", "echo \"apt-get $*\" >>log");
    folder.write_script("bin/sudo", "echo \"sudo $*\" >>log");
    symlink("/bin/sh", folder.path("bin/sh")).unwrap();
    let line = "PATH=\"$MOCKS\" /bin/sh \"$REQUIRE\" \"$TOOL\"";
    let line = answer.map_or(format!("{line} </dev/null"), |answer| {
        format!("echo {answer} | SHELL=/bin/sh script -qec '{line}' /dev/null")
    });
    let mut shell = folder.command("sh");
    shell.env("MOCKS", folder.path("bin")).env("REQUIRE", checkout().join("make/require.sh"));
    let said = Said::by(shell.env("TOOL", tool).env_remove("NO_INSTALL").args(["-c", &line]));
    (said, fs::read_to_string(folder.root.path().join("log")).unwrap_or_default())
}

#[test]
fn only_known_names_reach_the_package_manager() {
    for tool in ["gfortran-", "flang-22-", "ifx", "gfortran*", "gfortran git", "x;apt-get y"] {
        let (said, log) = require(0, tool, None);
        said.expect(1, &["knows no package", tool]);
        assert_eq!(log, "");
    }
    let (said, log) = require(0, "gfortran", None);
    said.expect(0, &[]);
    assert_eq!(log, "apt-get update\napt-get install -y --no-install-recommends gfortran\n");
}

#[test]
fn sudo_needs_a_yes() {
    for answer in [None, Some("n"), Some("")] {
        let (said, log) = require(1000, "gfortran", answer);
        assert_eq!((said.status, &*log), (Some(1), ""), "{said:?}");
        assert!((said.screen + &said.errors).contains("Install them with: sudo apt-get"));
    }
    let (said, log) = require(1000, "gfortran", Some("y"));
    said.expect(0, &[]);
    assert!(log.ends_with("sudo apt-get install -y --no-install-recommends gfortran\n"), "{log}");
}
