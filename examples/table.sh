#!/bin/sh
# Usage: table.sh COMMAND [name=value ...]
# Solves each example whose Makefile states an OPTIMUM, and fails if one misses it.
set -eu

examples=$(dirname "$0")
saoi=$1
shift
missed=0
messages=$(mktemp)
trap 'rm -f "$messages"' EXIT

printf '%-18s %8s %8s %6s %15s %15s %10s\n' example n m outer objective known violation
for folder in "$examples"/*/; do
    [ -f "$folder/Makefile" ] || continue
    optimum=$(sed -n 's/^OPTIMUM *:*= *//p' "$folder/Makefile")
    [ -n "$optimum" ] || continue
    rm -f "$folder/test.out"
    status=0
    "$saoi" run "$folder" "$@" >/dev/null 2>"$messages" || status=$?
    sed '/^saoi: compiled /d' "$messages" >&2

    # After the problem's name, test.out holds n, ni, ne, subsolver, f, violation, KKT residual, outer.
    tail -n 1 "$folder/test.out" 2>/dev/null | cut -c 26- |
        LC_ALL=C awk -v name="$(basename "$folder")" -v known="$optimum" -v status=$status '
        { n = $1; m = $2 + $3; f = $5; violation = $6; outer = $8 }
        END {
            size = known < 0 ? -known : known
            error = (f - known) / (size > 0.01 ? size : 0.01)
            hit = NR > 0 && status == 0 && violation <= 1e-5 && error <= 1e-4 && error >= -1e-4
            printf "%-18s %8d %8d %6d %15.8g %15.8g %10.1e  %s\n",
                name, n, m, outer, f, known, violation, hit ? "ok" : "MISSED"
            exit !hit
        }' || missed=1
done
exit $missed
