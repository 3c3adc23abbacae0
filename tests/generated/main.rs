//! Keeps the generated headers, include files and options page current.
//!
//! `SAOI_REGENERATE=1 cargo test --test generated` writes them afresh.

mod include_files;
mod options_page;

use std::fs;
use std::path::Path;

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn keep_current(path: &str, text: &str) {
    let file = checkout().join(path);
    if fs::read_to_string(&file).is_ok_and(|committed| committed == text) {
        return;
    }
    assert!(
        std::env::var_os("SAOI_REGENERATE").is_some(),
        "{path} is out of date; run SAOI_REGENERATE=1 cargo test --test generated"
    );
    fs::write(file, text).unwrap();
}

#[test]
fn c_header_is_current() {
    let mut config = cbindgen::Config::from_file(checkout().join("cbindgen.toml")).unwrap();
    let own = config.after_includes.unwrap_or_default();
    config.after_includes = Some(own + &include_files::c_macros());
    let bindings = cbindgen::Builder::new()
        .with_config(config)
        .with_src(checkout().join("src/ffi/mod.rs"))
        .generate()
        .unwrap();
    let mut header = Vec::new();
    bindings.write(&mut header);
    keep_current("include/saoi.h", &String::from_utf8(header).unwrap());
}

#[test]
fn fortran_include_files_are_current() {
    for (name, text) in include_files::fortran() {
        // Valid in both source forms: statements stand in columns 7 to 72 and never continue.
        for line in text.lines() {
            assert!(line.len() <= 72, "{name}: {line}");
            assert!(line.starts_with('!') || line.starts_with("      "), "{name}: {line}");
        }
        keep_current(&format!("fortran/legacy/include/{name}"), &text);
    }
}

#[test]
fn options_page_is_current() {
    let path = "docs/options.md";
    keep_current(path, &options_page::page(&fs::read_to_string(checkout().join(path)).unwrap()));
}
