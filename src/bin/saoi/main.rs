//! The `saoi` command. The Python package compiles these modules too, in `python/src/lib.rs`.

mod command;
mod failure;
mod new;
mod options;
mod report;
mod run;

fn main() {
    command::main(std::env::args_os())
}
