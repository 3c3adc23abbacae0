#!/bin/sh
# Usage: petsc.sh PROGRAM
# Tests the cantilever of examples/embedded/petsc on small meshes.
set -eu
program=$1
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
export OPENBLAS_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

# run NAME RANKS ARGUMENT... leaves NAME.txt and NAME.vti. A deadlock ends as a failure.
run() {
    name=$1 ranks=$2
    shift 2
    mpirun --oversubscribe --timeout 600 --mca pml ob1 --mca btl self,vader --mca mpi_yield_when_idle 1 \
        -n "$ranks" "$program" -size 24,8,8 -volume 0.3 -output "$name.vti" "$@" >"$name.txt" </dev/null
}

figure() { sed -n "s/^$2 //p" "$1.txt"; }
analyses() { awk '/^ +[0-9]/ { printf "%s ", $1 }' "$1.txt"; }
densities() { grep '^[0-9]' "$1.vti"; }

# expect SENTENCE CONDITION, in awk's arithmetic
expect() {
    if awk "function near(a, b, share) { return (a - b) ^ 2 <= (share * b) ^ 2 } BEGIN { exit !($2) }"; then
        echo "ok: $1"
    else
        echo "FAILED: $1: $2" >&2
        tail ./*.txt >&2
        exit 1
    fi
}

# Timoshenko's beam deflects by L^3 / (3 E I) + L / (k G A), with k = 5 / 6 and G = E / 2.6.
run solid 1 -size 48,8,8 -volume 1 -analyses 1
expect "a solid beam bends as beam theory says" \
    "near($(figure solid objective), 48 ^ 3 / (3 * 8 ^ 4 / 12) + 48 * 2.6 / (5 / 6 * 8 ^ 2), 0.03)"

run auto 1
run mma 1 -saoi preset=mma
expect "the volume is met" "near($(figure auto volume), 0.3, 0.005)"
expect "in 60 analyses auto is no worse than preset=mma" "$(figure auto objective) <= $(figure mma objective)"
expect "the file for ParaView holds the design" \
    "$(densities auto | wc -l) == 24 * 8 * 8 && near($(densities auto | awk '{ sum += $1 } END { print sum / NR }'), $(figure auto volume), 1e-4)"

for ranks in 1 2 3; do
    run "on$ranks" $ranks -analyses 6 -ksp_rtol 1e-10
    densities "on$ranks" >"on$ranks.column"
done
for ranks in 2 3; do
    apart=$(paste on1.column "on$ranks.column" | awk '($1 - $2) ^ 2 > 1e-8 { count++ } END { print count + 0 }')
    expect "$ranks ranks give the design of one" "$apart == 0 && near($(figure "on$ranks" objective), $(figure on1 objective), 1e-5)"
done

run before 3 -analyses 3 -ksp_rtol 1e-10 -checkpoint saved
run after 3 -analyses 6 -ksp_rtol 1e-10 -checkpoint saved -restart
expect "a restart repeats no analysis and comes to the same design" \
    "\"$(analyses after)\" == \"4 5 6 \" && near($(figure after objective), $(figure on3 objective), 1e-5)"

# Halfway along, the centres of the top elements have M y / I, with little shear.
run bent 1 -size 48,8,8 -volume 1 -stress 1 -analyses 1
expect "a solid beam has the stress of beam theory" \
    "near($(densities stress | sed -n "$((48 * 8 * 7 + 48 * 4 + 25))p"), 23.5 * 3.5 / (8 ^ 4 / 12), 0.03)"

for ranks in 1 2 3; do
    run "light$ranks" $ranks -size 16,6,6 -stress 1 -volume 0.5
    expect "on $ranks ranks every stress ends within its limit, and one at it" \
        "$(grep -Ec '^(settled|converged)' "light$ranks.txt") == 1 && $(figure "light$ranks" usage) <= 1.001 && near($(figure "light$ranks" usage), 1, 0.01)"
    expect "and the volume is that of one rank" "near($(figure "light$ranks" objective), $(figure light1 objective), 0.02)"
done
