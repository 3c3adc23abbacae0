#!/bin/sh
# A C compiler and linker whose output runs with glibc 2.17, as manylinux2014 asks.
exec cargo-zigbuild zig cc -- -target "$(uname -m)-linux-gnu.2.17" -fno-sanitize=all "$@"
