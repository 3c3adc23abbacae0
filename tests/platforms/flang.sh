#!/bin/sh
# Usage: flang.sh COMPILER
# Installs with flang, and builds programs of each kind with it.
. "$(dirname "$0")/common.sh"
flang=$1

make -C "$checkout" install FC="$flang" WERROR=1 BUILD="$work/build" PREFIX="$work/prefix" DESTDIR=
check_kit "$flang"

# A C compiler has to be told of flang's run-time library.
cc "$checkout/examples/c_routines/routines.c" $(pkg-config --cflags --libs saoi-legacy) -o routines
expect 0 'Terminated on' ./routines

$flang "$checkout/examples/embedded/cantilever.f90" $(pkg-config --cflags --libs saoi) -o cantilever
expect 0 'objective 1.33995' ./cantilever

$flang -fdefault-integer-8 "$checkout"/examples/twobar/*.f $(pkg-config --cflags --libs saoi-legacy) -o wide
expect 3 '-fdefault-integer-8' ./wide

cp -R "$checkout/examples" .
export FC="$flang" XDG_CACHE_HOME="$work/cache"
expect 0 twobar sh examples/table.sh prefix/bin/saoi
