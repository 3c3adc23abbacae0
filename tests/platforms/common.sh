# What the scripts in this folder share. They start in the checkout, and then work in a folder of their own.
set -eu

checkout=$(pwd)
programs=$checkout/tests/legacy/programs
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PKG_CONFIG_PATH="$work/prefix/lib/pkgconfig"
cd "$work"

# Usage: expect STATUS TEXT COMMAND...
expect() {
    wanted=$1 text=$2 status=0
    shift 2
    "$@" >said 2>&1 || status=$?
    if [ $status != "$wanted" ] || ! grep -qF -- "$text" said; then
        cat said
        echo "FAILED: $* gave status $status; expected were $wanted and \"$text\"" >&2
        exit 1
    fi
    echo "ok: $*"
}

# Usage: check_kit COMPILER [RUNNER]
# Links legacy programs with the plain line, and runs them.
check_kit() {
    compiler=$1 runner=${2:-}
    kit=$(pkg-config --cflags --libs saoi-legacy)
    $compiler "$checkout"/examples/twobar/*.f $kit -o twobar.exe
    expect 0 'f, viol   :     1.508652' $runner ./twobar.exe
    expect 1 'limit' $runner ./twobar.exe outermax=3 checkpoint=saved
    expect 0 'f, viol   :     1.508652' $runner ./twobar.exe resume=saved outermax=50
    expect 0 3 grep -c 1 test.out

    $compiler "$programs/manual.f" $(pkg-config --cflags --libs saoi-legacy-manual) -o manual.exe
    expect 0 'f, viol   :     1.33995' $runner ./manual.exe

    # The defaults stand in for the routines that are missing, and for no others.
    $compiler "$programs/twobar.f" "$programs/special.f" $kit -o special.exe
    expect 3 'has no SAOi_grads' $runner ./special.exe
    expect 0 'f, viol   :     1.50865' $runner ./special.exe finite_diff=T checkpoint=saved
    expect 0 '  0 F' head -n 1 Specialized.out
    expect 0 ' T ' tail -n 1 Specialized.out

    # A resumed run cuts the file back, and the unit goes on at its new end.
    mv Specialized.out whole.out
    expect 1 'limit' $runner ./special.exe finite_diff=T checkpoint=part outermax=3
    echo 'written after the checkpoint' >>Specialized.out
    expect 0 'f, viol   :     1.50865' $runner ./special.exe resume=part outermax=50
    expect 1 0 grep -ac 'after the checkpoint' Specialized.out
    expect 0 "$(tail -n 1 whole.out)" tail -n 1 Specialized.out
    tr -d '\000' <Specialized.out | cmp - Specialized.out

    $compiler "$programs/cases.f90" $kit -o cases.exe
    expect 0 'analysis  1' env CASE=talkative $runner ./cases.exe
    expect 0 'analysis  1' cat Warnings.out
    expect 3 'ran past the end of x' env 'CASE=far too many' $runner ./cases.exe
    test ! -e fort.14
    test ! -e fort.15
}
