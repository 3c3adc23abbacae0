//! Programs that bring OpenMP or macros of their own, and machines that have no Fortran.

use crate::compiled::{Program, beside};
use crate::install::{checkout, compiled, make, succeed};
use std::fs;
use std::os::unix::fs::symlink;

#[test]
fn our_threads_use_all_places_of_a_pinned_program() {
    let program = Program::build("cc -std=c99 -fopenmp", "pinned.c");
    let processors = |variables: &[(&str, &str)], options: &str| -> Vec<usize> {
        let mut command = program.command();
        for name in ["OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK", "OMP_PROC_BIND", "OMP_PLACES"] {
            command.env_remove(name);
        }
        let said = succeed(command.envs(variables.iter().copied()).arg(options));
        said.split(' ').map(|count| count.parse().unwrap()).collect()
    };
    for options in ["", "threads=3"] {
        let free = processors(&[], options);
        for variable in [("OMP_PROC_BIND", "true"), ("OMP_PLACES", "threads")] {
            let pinned = processors(&[variable], options);
            assert_eq!((pinned[0], &pinned[1..]), (1, &free[1..]), "{variable:?} {options}");
        }
    }
    // A job that has one place keeps to it.
    assert_eq!(processors(&[("OMP_PLACES", "threads(1)")], "threads=2"), [1, 1, 1]);
}

#[test]
fn fortran_threads_share_no_strings() {
    let program = Program::build("gfortran -std=f2018 -O0 -fopenmp", "threads.f90");
    succeed(&mut program.command());
    // A race shows only now and then, but gfortran's static lengths always do.
    let symbols = succeed(beside("nm", program.folder.path()).arg(program.path()));
    assert!(symbols.contains("__saoi_MOD_") && !symbols.contains(" slen."), "{symbols}");
}

#[test]
fn the_cpp_header_compiles_where_min_and_max_are_macros() {
    let folder = tempfile::tempdir().unwrap();
    // The standard library guards itself against them on Windows alone.
    let header = fs::read_to_string(checkout().join("include/saoi.hpp")).unwrap();
    let standard: Vec<&str> =
        header.lines().filter(|line| line.starts_with("#include <")).collect();
    let text = standard.join("\n")
        + "\n#define max(a, b) ((a) > (b) ? (a) : (b))\n#define min(a, b) ((a) < (b) ? (a) : (b))\n\
           #include <saoi.hpp>\nint larger = max(1, 2);\n";
    fs::write(folder.path().join("macros.cpp"), text).unwrap();
    let mut compiler = beside("c++", folder.path());
    compiler.args(["-std=c++17", "-Wall", "-Werror", "-fsyntax-only", "macros.cpp", "-I"]);
    succeed(compiler.arg(checkout().join("include")));
}

#[test]
fn make_install_serves_c_without_a_fortran_compiler() {
    let folder = tempfile::tempdir().unwrap();
    let [tools, build, prefix] = ["tools", "build", "prefix"].map(|name| folder.path().join(name));
    fs::create_dir(&tools).unwrap();
    let path = std::env::var_os("PATH").unwrap();
    for tool in std::env::split_paths(&path).flat_map(fs::read_dir).flatten().flatten() {
        if tool.file_name() != "gfortran" {
            // Of two tools with one name the first stays, as on the PATH.
            let _ = symlink(tool.path(), tools.join(tool.file_name()));
        }
    }
    let compiled = compiled();
    let compiled = compiled.strip_prefix(checkout()).unwrap_or(&compiled);
    let mut install = make(checkout());
    install.env("PATH", &tools).env_remove("FC").args(["install", "NO_INSTALL=1", "DESTDIR="]);
    for (name, value) in [("COMPILED", compiled), ("BUILD", &build), ("PREFIX", &prefix)] {
        install.arg(format!("{name}={}", value.display()));
    }
    succeed(&mut install);
    assert!(prefix.join("bin/saoi").exists() && !prefix.join("lib/libsaoi-fortran.a").exists());

    let lists = "cmake_minimum_required(VERSION 3.19)\nproject(twobar C)\nfind_package(saoi REQUIRED)\n\
                 add_executable(twobar twobar.c)\ntarget_link_libraries(twobar saoi::saoi m)\n";
    fs::write(folder.path().join("CMakeLists.txt"), lists).unwrap();
    fs::copy(checkout().join("examples/embedded/twobar.c"), folder.path().join("twobar.c"))
        .unwrap();
    let script = "cc twobar.c $(pkg-config --cflags --libs saoi) -lm && ./a.out && \
                  cmake -B made . >&2 && cmake --build made >&2 && made/twobar";
    let mut shell = beside("sh", folder.path());
    shell.env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig")).env("CMAKE_PREFIX_PATH", &prefix);
    let said = succeed(shell.args(["-c", script]));
    assert_eq!(said.matches("objective 1.50865").count(), 2, "{said}");
}
