#!/bin/sh
# Usage: archive.sh FORMAT FROM TO
# Copies Rust's static library so that it exports only the names of saoi.
#
# Rust's archive also defines sqrt, cbrt, floor and more, which would replace those of the user's libm
# and change the bits of their analysis. Its standard library would clash with another Rust archive's.
set -eu

format=$1 from=$2 to=$3
: "${AR:=ar}" "${LD:=ld}" "${OBJCOPY:=objcopy}" "${STRIP:=strip}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
names=$(sed -n 's/^[a-z].*[ *]\(saoi_[a-z0-9_]*\)(.*/\1/p' "$(dirname "$0")/../include/saoi.h")

case $format in
elf)
    # Without the standard library's debugging data, a program links much sooner.
    $STRIP -S -R .llvmbc -R .llvmcmd -o "$work/all.a" "$from"
    # Groups would be merged with those of another Rust archive, whatever their symbols' visibility.
    $LD -r --force-group-allocation $(printf -- '-u %s ' $names) -o "$work/saoi.o" "$work/all.a"
    $OBJCOPY --wildcard --keep-global-symbol='saoi_*' "$work/saoi.o"
    ;;
macho)
    $LD -r -S -exported_symbol '_saoi_*' $(printf -- '-u _%s ' $names) -o "$work/saoi.o" "$from"
    ;;
coff)
    # The archive also holds import libraries, which cannot be joined into one object.
    exec cp "$from" "$to"
    ;;
esac
rm -f "$to"
$AR rcs "$to" "$work/saoi.o"
