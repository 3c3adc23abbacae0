//! The library in somebody else's process, and on somebody else's machine.

use crate::compiled::{Program, beside};
use crate::install::{checkout, install, make, pkg_config, prefix, succeed};
use std::fs;

#[test]
fn the_archive_exports_our_names_only() {
    let mut nm = beside("nm", prefix());
    let listed = succeed(nm.args(["--extern-only", "--defined-only", "lib/libsaoi.a"]));
    let names: Vec<&str> = listed.lines().filter_map(|line| line.split(' ').nth(2)).collect();
    let foreign: Vec<_> = names.iter().filter(|name| !name.starts_with("saoi_")).take(9).collect();
    assert!(names.contains(&"saoi_legacy_run") && foreign.is_empty(), "{foreign:?}");
}

#[test]
fn a_static_program_keeps_its_libm_and_its_other_rust_archive() {
    let folder = tempfile::tempdir().unwrap();
    let other = r#"#[unsafe(no_mangle)]
        pub extern "C" fn other() -> i32 { std::panic::catch_unwind(|| panic!()).map_or(7, |()| 0) }"#;
    fs::write(folder.path().join("other.rs"), other).unwrap();
    succeed(beside("rustc", folder.path()).args([
        "--edition=2024",
        "--crate-type=staticlib",
        "other.rs",
    ]));
    let main = "#include <math.h>\n#include <saoi.h>\nint other(void);\n\
                int main(int count, char **words) { return saoi_create(0, 0, 0, 0, 0, 0) == SAOI_OK || !words \
                || cbrt(count) != 1 || other() != 7; }\n";
    fs::write(folder.path().join("main.c"), main).unwrap();
    let flags = pkg_config(&["--cflags", "--libs", "saoi-static"]);
    succeed(beside("cc", folder.path()).arg("main.c").args(flags).arg("libother.a"));
    succeed(&mut beside(folder.path().join("a.out"), folder.path()));
    let imported = succeed(beside("nm", folder.path()).args(["--undefined-only", "a.out"]));
    assert!(imported.contains(" cbrt"), "{imported}");
}

#[test]
fn threads_follow_the_job_and_outlive_a_fork() {
    let program = Program::build("cc -std=c99", "forked.c");
    let threads = |variables: &[(&str, &str)], options: &str| {
        let mut command = program.command();
        command.env_remove("OMP_NUM_THREADS").env_remove("SLURM_CPUS_PER_TASK");
        succeed(command.envs(variables.iter().copied()).arg(options))
            .trim()
            .parse::<usize>()
            .unwrap()
    };
    // The count includes the caller's own thread.
    assert_eq!(threads(&[("OMP_NUM_THREADS", "1")], "threads=3"), 4);
    assert_eq!(threads(&[("OMP_NUM_THREADS", "1"), ("SLURM_CPUS_PER_TASK", "2")], ""), 1);
    assert_eq!(threads(&[("SLURM_CPUS_PER_TASK", "1")], ""), 1);
    let has_cores = std::thread::available_parallelism().unwrap().get() > 1;
    assert_eq!(threads(&[("SLURM_CPUS_PER_TASK", "2")], ""), if has_cores { 3 } else { 1 });
}

#[test]
fn cmake_honours_both_ends_of_a_version_range() {
    let version = env!("CARGO_PKG_VERSION");
    for (range, is_found) in [
        ("0.1".to_owned(), true),
        ("0.1...<999".to_owned(), true),
        (format!("0.0...{version}"), true),
        (format!("0.0...<{version}"), false),
        ("0.0...0.0.9".to_owned(), false),
        ("998...999".to_owned(), false),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let lists = format!(
            "cmake_minimum_required(VERSION 3.19)\nproject(range NONE)\n\
             find_package(saoi {range} QUIET)\nmessage(STATUS \"found ${{saoi_FOUND}}\")\n"
        );
        fs::write(folder.path().join("CMakeLists.txt"), lists).unwrap();
        let said =
            succeed(beside("cmake", folder.path()).arg(".").env("CMAKE_PREFIX_PATH", prefix()));
        assert!(said.contains(&format!("found {}", u8::from(is_found))), "{range}: {said}");
    }
}

#[test]
fn libdir_moves_the_libraries() {
    for (lib, is_absolute) in [("lib64", false), ("lib/x86_64-linux-gnu", true)] {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().join("prefix");
        let libdir = if is_absolute { root.join(lib) } else { lib.into() };
        install(&root, &[format!("LIBDIR={}", libdir.display())]);
        assert!(!root.join("lib/libsaoi.a").exists() && !root.join("lib/pkgconfig").exists());

        let examples = checkout().join("examples");
        let script = "cc \"$0\"/embedded/twobar.c $(pkg-config --cflags --libs saoi) -lm && ./a.out && \
                      gfortran \"$0\"/twobar/*.f $(pkg-config --cflags --libs saoi-legacy) && ./a.out";
        let mut shell = beside("sh", folder.path());
        succeed(
            shell
                .args(["-c", script])
                .arg(&examples)
                .env("PKG_CONFIG_PATH", root.join(lib).join("pkgconfig")),
        );

        let mut cmake = beside("cmake", folder.path());
        cmake
            .args(["-B", "build", "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON"])
            .arg(examples.join("embedded"));
        succeed(cmake.arg(format!("-Dsaoi_DIR={}/cmake/saoi", root.join(lib).display())));
        succeed(make(&folder.path().join("build")).arg("twobar"));
        succeed(&mut beside(folder.path().join("build/twobar"), folder.path()));
    }
}
