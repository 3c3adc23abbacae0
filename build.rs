//! Compiles the C file that reaches `<fenv.h>`, which Rust cannot.

fn main() {
    let source = "src/ffi/float_environment.c";
    println!("cargo::rerun-if-changed={source}");
    cc::Build::new().std("c11").file(source).compile("saoi_float_environment");
}
