#!/bin/sh
# Usage: solve.sh PREFIX FOLDER [name=value ...]
# Compiles the user routines in FOLDER against the library under PREFIX and runs them there.
set -eu

fail() {
    echo "saoi: $1" >&2
    exit 3
}

[ -d "$2" ] || fail "there is no folder $2"
PKG_CONFIG_PATH=$(cd "$1" && pwd)/lib/pkgconfig
export PKG_CONFIG_PATH
folder=$(cd "$2" && pwd)
shift 2
compiler="${FC:-gfortran} ${FFLAGS:--O2 -std=legacy}"
includes="-I\"\$folder\" $(pkg-config --cflags saoi-legacy)"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

for source in "$folder"/*.[fFc] "$folder"/*.[fF][oO][rR] "$folder"/*.[fF][09][0358]; do
    # ctrl_set.f is an include file.
    if [ -f "$source" ] && [ "${source##*/}" != ctrl_set.f ]; then echo "$source"; fi
done >waiting
[ -s waiting ] || fail "$folder holds no Fortran or C sources; examples/stencil shows what is needed"

# In the manual's order, the second argument of SAOi_funcs is x, not m.
package=saoi-legacy
if tr '\n' '\0' <waiting | xargs -0 cat |
    grep -Eiq '^[^!c*]*subroutine +saoi_funcs *\( *[a-z0-9_]+ *, *x[a-z0-9_]* *,'; then
    package=saoi-legacy-manual
fi

# A file that uses a module fails until that module is compiled, so go round
# for as long as some file succeeds.
while [ -s waiting ]; do
    : >failed
    : >errors
    while IFS= read -r source; do
        case $source in
        *.c) compile="${CC:-cc} ${CFLAGS:--O2}" ;;
        *) compile=$compiler ;;
        esac
        if eval "$compile $includes" '-c "$source" -o "${source##*/}.o"' 2>messages; then
            cat messages >&2
        else
            cat messages >>errors
            echo "$source" >>failed
        fi
    done <waiting
    if [ "$(wc -l <failed)" = "$(wc -l <waiting)" ]; then
        cat errors >&2
        fail "the sources in $folder do not compile"
    fi
    mv failed waiting
done

# The linker takes from an archive only what is called, so other programs in the
# folder do no harm. The main program is compiled here to see the folder's size.h.
ar rcs libuser.a ./*.o
eval "$compiler $includes $(pkg-config --variable=main $package)" \
    -Wl,-u,saoi_init_,-u,saoi_funcs_,-u,saoi_grads_,-u,saoi_special_,-u,diahessuser_ libuser.a \
    "$(pkg-config --libs $package) ${LDLIBS:-}" -o SAOi ||
    fail "the routines in $folder do not link; SAOi_init and SAOi_funcs are required"

cd "$folder"
"$work/SAOi" "$@"
