#!/usr/bin/env bash
# hard_bodies.sh [plate] [resonance] [static] [fin] [duct] [pole]: bodies on which iterative solvers struggle, on
# RANKS (default 2) ranks. Errors are against the Mie series for spheres, and otherwise against dense LU.
# Fails if a sphere is 0.2 dB off, or if the one with the dense pole takes over 12 kB an unknown.
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

(($# > 0)) || set -- plate resonance static fin duct pole

# try NAME JUDGE FREQUENCY SOLVER SHAPE SIZE...: the judge is a sphere's radius, `lu` or `none`.
try() {
    local name=$1 judge=$2 wave=("$1.msh" --freq "$3" --incident "30,20" --theta -180:180:1 --phi 20)
    make_mesh "${@:5}" "$name.msh"
    solve "$name" "${RANKS:-2}" 1 "${wave[@]}" --solver "$4"
    row '%-10s %8d %6s %-14s %10d %7.1f %10.1f  ' "$name" "\"$name\", .unknowns, .solver, .solves[0].preconditioner // \"-\",
        .iterations, $wall, ([.per_rank[] | .peak_bytes - .idle_bytes] | add) / .unknowns / 1e3"
    case $judge in
    none) echo -n - ;;
    lu)
        solve "$name-lu" "${RANKS:-2}" 1 "${wave[@]}" --solver lu
        compare_curves "$name.csv" inf "$name-lu.csv" | errors mean
        ;;
    *) compare_mie "$name.csv" "$judge" 0.2 30 20 | errors mean ;;
    esac
    echo
}

echo "body       unknowns solver preconditioner iterations   run/s kB/unknown  mean error V / H in dB"
for body; do
    case $body in
    plate) try plate none "$one_metre" gmres plate 20 20 0.1 ;;
    resonance) try resonance 0.7151483 "$one_metre" gmres sphere 0.7151483 0.07 ;; # ka = 4.4934, a zero of j1
    static) try static 1 477134.5 auto sphere 1 0.12 ;;                            # ka = 0.01
    fin) try fin lu "$one_metre" gmres finned-box 1.5 1 0.1 ;;
    duct) try duct lu "$one_metre" gmres duct 4 0.6 0.1 ;;
    pole)
        try pole 2 "$one_metre" gmres graded-sphere 2 0.1 1e-4 0.045
        jq -e '([.per_rank[] | .peak_bytes - .idle_bytes] | add) / .unknowns <= 12e3' pole.json >/dev/null
        ;;
    *) echo "hard_bodies.sh: no body is called $body" >&2 && exit 2 ;;
    esac
done
