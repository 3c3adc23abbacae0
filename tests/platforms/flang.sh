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

# One example of each kind of source; the large ones would only test the library once more.
mkdir examples
for name in table.sh twobar cant5 tenbar user_curvatures c_routines; do
    cp -R "$checkout/examples/$name" examples
done
export FC="$flang" XDG_CACHE_HOME="$work/cache"
expect 0 twobar sh examples/table.sh prefix/bin/saoi
