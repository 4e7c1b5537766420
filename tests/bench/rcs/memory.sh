#!/usr/bin/env bash
# memory.sh [CASE...]: the forecast of memory beside the peak, on RANKS (default 1) ranks of THREADS (1) threads.
# The cases are those below, and all by default. `memory.sh -- MESH OPTION...` tries a run of your own.
# Fails if a peak is over 1.2 times its forecast, or a forecast over 1.5 times the peak less an idle process, plus 30 MB.
origin=$PWD
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

(($# > 0)) || set -- sphere plate pole slivers two-sizes band sweep narrow duct tight directions lu lu-pole
missed=0

# measure NAME MESH OPTION...
measure() {
    # shellcheck disable=SC2016
    local peaks='([.per_rank[].peak_bytes] | max) as $peak | ([.per_rank[] | .peak_bytes - .idle_bytes] | max) as $net'
    solve "$1" "${RANKS:-1}" "${THREADS:-1}" "${@:2}"
    row '%-12s %8d %6s %8d %11.0f %8.0f %14.2f %7s\n' "$1" "$peaks | \"$1\", .unknowns, .solver, .products,
        .estimated_bytes / 1e6, \$peak / 1e6, \$peak / .estimated_bytes,
        if \$peak <= 1.2 * .estimated_bytes and .estimated_bytes <= 1.5 * \$net + 30e6 then \"within\" else \"MISSED\" end" >line
    cat line
    grep -q within line || missed=1
}

# try NAME "SHAPE SIZE..." OPTION...: at a wavelength of one metre and by GMRES, unless the options say otherwise.
try() {
    local shape usual=()
    read -ra shape <<<"$2"
    [[ $* == *--freq* ]] || usual+=(--freq "$one_metre")
    [[ $* == *--solver* ]] || usual+=(--solver gmres)
    make_mesh "${shape[@]}" "$1.msh"
    measure "$1" "$1.msh" "${usual[@]}" "${@:3}"
}

cut=(--monostatic --theta 90 --phi 0:180:0.5)
echo "case         unknowns solver products forecast/MB  peak/MB  peak/forecast  bounds"
if [[ $1 == -- ]]; then
    measure own "$(cd "$origin" && realpath "$2")" "${@:3}"
    exit "$missed"
fi
for name; do
    case $name in
    sphere) try sphere "sphere 3 0.1" ;;
    plate) try plate "plate 8 8 0.1" --incident 80,0 ;;
    pole) try pole "graded-sphere 1 0.1 1e-4 0.08" ;;
    slivers) try slivers "rod 30 0.003 0.1" --incident 60,0 ;;
    two-sizes) try two-sizes "two-spheres 1 0.1 0.015 0.001" ;;
    band) try band "sphere 1.5 0.1" --freq 10MHz,100MHz,300MHz ;;
    sweep) try sweep "almond 10 0.1" "${cut[@]}" ;;
    narrow) try narrow "sphere 1.5 0.1" --monostatic --theta 90 --phi 0:2:0.01 ;;
    duct) try duct "duct 4 0.6 0.1" --monostatic --theta 0:180:1 --phi 0 ;;
    tight) try tight "sphere 1.5 0.1" --tolerance 1e-5 --residual 1e-6 ;;
    directions) try directions "sphere 0.5 0.1" --theta 0:180:0.25 --phi 0:360:0.5 ;;
    lu) try lu "sphere 0.9 0.1" --solver lu "${cut[@]}" ;;
    lu-pole) try lu-pole "graded-sphere 0.5 0.1 1e-4 0.25" --solver lu --formulation efie ;;
    *) echo "memory.sh: no case is called $name" >&2 && exit 2 ;;
    esac
done
exit "$missed"
