#!/bin/sh
# Usage: compiler.sh COMPILER FLAG
# Installs with a Fortran compiler, and builds programs of each kind with it. FLAG gives its integers 8 bytes.
. "$(dirname "$0")/common.sh"
fortran=$1 wide_integers=$2

make -C "$checkout" install FC="$fortran" WERROR=1 BUILD="$work/build" PREFIX="$work/prefix" DESTDIR=
check_kit "$fortran"

# A C compiler has to be told of the Fortran run-time library.
cc "$checkout/examples/c_routines/routines.c" $(pkg-config --cflags --libs saoi-legacy) -o routines
expect 0 'Terminated on' ./routines
expect 1 'limit' ./routines outermax=1

$fortran "$checkout/examples/embedded/cantilever.f90" $(pkg-config --cflags --libs saoi) -o cantilever
expect 0 'objective 1.33995' ./cantilever
$fortran "$checkout/tests/embed/programs/module.f90" $(pkg-config --cflags --libs saoi) -o module
./module

$fortran "$wide_integers" "$checkout"/examples/twobar/*.f $(pkg-config --cflags --libs saoi-legacy) -o wide
expect 3 '-fdefault-integer-8' ./wide

# One example of each kind of source; the large ones would only test the library once more.
mkdir examples
for name in table.sh twobar cant5 tenbar user_curvatures c_routines; do
    cp -R "$checkout/examples/$name" examples
done
export FC="$fortran" XDG_CACHE_HOME="$work/cache"
expect 0 twobar sh examples/table.sh prefix/bin/saoi
