//! Compiles the C file that reaches `<fenv.h>`, which Rust cannot; takes the sources' checksum, which
//! tags the method's state in a checkpoint; and names the shared library.

use std::path::Path;
use std::{fs, io};

fn add_sources(path: &Path, checksum: &mut crc32fast::Hasher) -> io::Result<()> {
    if path.is_dir() {
        let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        paths.iter().try_for_each(|path| add_sources(path, checksum))?;
    } else if path.extension().is_some_and(|suffix| suffix == "rs") && path.is_file() {
        checksum.update(&fs::read(path)?);
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    cc::Build::new()
        .std("c11")
        .file("src/ffi/float_environment.c")
        .compile("saoi_float_environment");

    let mut checksum = crc32fast::Hasher::new();
    add_sources("src".as_ref(), &mut checksum)?;
    println!("cargo::rustc-env=SAOI_SOURCES={:08x}", checksum.finalize());

    let target = |key| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if target("FAMILY") == "unix" && target("VENDOR") != "apple" {
        // The key for shared libraries alone would also name those of every crate that uses saoi.
        println!("cargo::rustc-link-arg=-Wl,-soname,libsaoi.so.0");
        println!("cargo::rustc-link-arg-bins=-Wl,-soname,saoi");
    }
    Ok(())
}
