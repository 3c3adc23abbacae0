//! Folders whose routines cannot become a shared object, and programs with arguments of their own.

use crate::install::{checkout, make, prefix, succeed};
use crate::program::*;
use std::fs;
use std::process::Command;
use tempfile::TempDir;

/// The two-bar truss, whose `SAOi_funcs` ends by calling `helper(f)`.
fn two_bar_with_helper() -> TempDir {
    let folder = new_folder();
    for name in ["Initialize.f", "Functions.f", "Gradients.f"] {
        let mut text = source(&format!("examples/twobar/{name}"));
        if name == "Functions.f" {
            text.insert_str(text.rfind("      end").unwrap(), "      call helper(f)\n");
        }
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn make_dir(folder: &TempDir) -> Command {
    let mut command = make(&checkout().join("examples"));
    command.env("SAOI_PREFIX", prefix()).env("XDG_CACHE_HOME", folder.path().join(".cache"));
    command.arg(format!("DIR={}", folder.path().display()));
    command
}

#[test]
fn a_static_library_need_not_be_position_independent() {
    let library = new_folder();
    let helper = "double lift[2] = {0, 1}; int k = 1; void helper_(double *f) { *f += lift[k]; }";
    fs::write(library.path().join("helper.c"), helper).unwrap();
    for flag in ["-fno-pic", "-fPIE"] {
        let script = format!("cc {flag} -c helper.c && ar rcs libhelper.a helper.o");
        succeed(Command::new("sh").current_dir(&library).args(["-c", &script]));
        let (folder, libraries) =
            (two_bar_with_helper(), format!("LDLIBS=-L{} -lhelper", library.path().display()));
        let screen = succeed(make_dir(&folder).arg(libraries));
        assert!(screen.contains("f, viol   :     2.50865"), "{screen}");
        assert!(folder.path().join("History.out").exists());
    }
}

#[test]
fn the_address_sanitizer_passes_sound_routines_and_catches_others() {
    let folder = two_bar_with_helper();
    let helper = "#include <stdlib.h>\nvoid helper_(double *f) { volatile double *two = calloc(2, 8); \
                  *f += two[getenv(\"OVERRUN\") ? 2 : 1]; free((void *)two); }";
    fs::write(folder.path().join("helper.c"), helper).unwrap();
    for flags in ["FFLAGS=-g -fsanitize=address", "CFLAGS=-g -fsanitize=address"] {
        let screen = succeed(make_dir(&folder).arg(flags));
        assert!(screen.contains("f, viol   :     1.50865"), "{screen}");
    }
    let mut overrun = make_dir(&folder);
    let caught = overrun.arg("CFLAGS=-g -fsanitize=address").env("OVERRUN", "1").output().unwrap();
    assert!(String::from_utf8_lossy(&caught.stderr).contains("heap-buffer-overflow"), "{caught:?}");
}

#[test]
fn a_data_file_may_have_the_name_of_an_option() {
    for arguments in [
        &["densities", "outermax=3"][..],
        &["outermax=3", "densities"],
        &["2.5", "p=3.dat", "densities", "outermax", "=", "3"],
    ] {
        let run = two_bar().run_in(new_folder(), "touch densities p=3.dat outermax", arguments);
        assert_eq!((run.status, rows(&run.screen).len()), (Some(1), 4), "{run:#?}");
    }
    two_bar().run(&["densities"]).assert_failed(3, &["densities", "name=value"]);
}
