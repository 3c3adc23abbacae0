#!/bin/sh
# Usage: ifx.sh LIBRARIES
# Tests Intel's ifx as any other compiler, and then with a link kit that gfortran has built.
set -eu
export LD_LIBRARY_PATH="$1"
sh "$(dirname "$0")/compiler.sh" ifx -i8

. "$(dirname "$0")/common.sh"
make -C "$checkout" install-legacy FC=gfortran BUILD="$work/build" PREFIX="$work/prefix" DESTDIR=
check_kit "ifx $(pkg-config --variable=main saoi-legacy)"
