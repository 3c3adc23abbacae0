//! The `saoi` command. Its code is in the library, which the Python package shares.

fn main() {
    saoi::command::main(std::env::args_os())
}
