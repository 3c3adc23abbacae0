#!/bin/sh
# Usage: wine.sh MINGW
# Builds the libraries and the link kit for Windows with the tools MINGW-gcc and so on, and runs programs under Wine.
. "$(dirname "$0")/common.sh"
mingw=$1

# conda-forge has no standard library for MinGW, so it is built from its sources. That leaves out two
# start-up objects, which have nothing to do on x86-64.
start=$CARGO_TARGET_DIR/start
mkdir -p "$start"
for object in rsbegin.o rsend.o; do
    "$mingw-gcc" -x c -c /dev/null -o "$start/$object"
done
CARGO_UNSTABLE_BUILD_STD=std,panic_unwind CARGO_ENCODED_RUSTFLAGS="-L$start" \
    make -C "$checkout" install-embed install-legacy RUST_TARGET=x86_64-pc-windows-gnu PROFILE=dev CARGO=cargo CARGO_TARGETS="--package saoi" \
    FC="$mingw-gfortran" CC="$mingw-gcc" AR="$mingw-ar" HOST_CC=cc WERROR=1 PREFIX="$work/prefix" DESTDIR=

"$mingw-gcc" -Wall -Wextra -Werror -shared "$checkout/tests/platforms/process_prng.c" -ladvapi32 -o bcryptprimitives.dll
export WINEPREFIX="$work/wine" WINEDEBUG=-all WINEPATH="$work/prefix/bin" WINEDLLOVERRIDES="mscoree,mshtml="
trap 'wineserver --wait; rm -rf "$work"' EXIT

for package in saoi saoi-static; do
    "$mingw-gcc" -Wall -Wextra -Werror "$checkout/examples/embedded/twobar.c" \
        $(pkg-config --cflags --libs $package) -o $package.exe
    expect 0 'objective 1.50865' wine ./$package.exe
done
"$mingw-gfortran" -static "$checkout/examples/embedded/cantilever.f90" \
    $(pkg-config --cflags --libs saoi-static) -o cantilever.exe
expect 0 'objective 1.33995' wine ./cantilever.exe

check_kit "$mingw-gfortran -static" wine
