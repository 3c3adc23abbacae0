#!/bin/sh
# Usage: mpi_abi.sh LIBRARIES
# Runs a distributed program with MPICH 5, under its own ABI and under the standard one.
. "$(dirname "$0")/common.sh"

make -C "$checkout" install-embed FC= BUILD="$work/build" PREFIX="$work/prefix" DESTDIR=
export MPICH_CC=cc MPICH_CXX=c++
for wrapper in mpicc mpicc_abi; do
    $wrapper -std=c99 -Wall -Wextra -Werror "$checkout/tests/embed/programs/ranks.c" \
        $(pkg-config --cflags --libs saoi) -Wl,-rpath,"$1" -lm -o ranks
    timeout 120 mpiexec -n 3 ./ranks
    echo "ok: $wrapper"
done
printf '#include <saoi.hpp>\n#include <saoi_mpi.h>\n' >both.cpp
mpicxx_abi -std=c++17 -Wall -Wextra -Werror $(pkg-config --cflags saoi) -c both.cpp
