#!/usr/bin/env bash
# scaling.sh [speed] [sphere] [pole] [rod] [tiny]: the speed-up of 2 ranks and of 2 threads, and the balance of
# counted work and memory on each of RANKS (default "7 16 64") ranks, which may be more than there are cores.
# DIAMETER (default 16 wavelengths) sets the size of the even sphere.
#
#   busiest  flops of the busiest rank over the mean     work     flops of all ranks over those of one
#   memory   largest peak, less that of the idle process, over an equal share of the peak of one rank
#   sent     most bytes that a rank sends in a product   moved    mean change of the RCS from one rank
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

(($# > 0)) || set -- speed sphere pole rod tiny
big_radius=$(jq -n "${DIAMETER:-16} / 2")

# run NAME RANKS THREADS. In the plane phi = 90 a sphere has no vv return, and only noise would be compared.
run() {
    solve "$1-$2x$3" "$2" "$3" "$1.msh" --freq "$one_metre" --phi 45 --pol v --solver gmres
}

# against_mie NAME [RADIUS]
against_mie() {
    if [[ -n ${2:-} ]]; then compare_mie "$1.csv" "$2" | errors mean; else echo -; fi
}

speed() {
    local layout alone
    make_mesh sphere "$big_radius" 0.1 sphere.msh
    echo "ranks x threads product/s speed-up    run/s Mie/dB"
    for layout in 1x1 2x1 1x2; do
        run sphere "${layout%x*}" "${layout#*x}"
        alone=$(jq .matvec_seconds sphere-1x1.json)
        row '%15s %9.4f %8.2f %8.2f' "sphere-$layout" "\"$layout\", .matvec_seconds, $alone / .matvec_seconds, $wall"
        printf ' %6s\n' "$(against_mie "sphere-$layout" "$big_radius")"
    done
}

# balance NAME RADIUS SHAPE SIZE...: the radius is empty unless the body is a sphere.
balance() {
    local name=$1 radius=$2 ranks flops bytes
    make_mesh "${@:3}" "$name.msh"
    echo "body    unknowns ranks iterations busiest  work memory sent/MB moved/dB Mie/dB"
    for ranks in 1 ${RANKS:-7 16 64}; do
        run "$name" "$ranks" 1
        flops=$(jq '.per_rank[0].flops' "$name-1x1.json")
        bytes=$(jq '.per_rank[0] | .peak_bytes - .idle_bytes' "$name-1x1.json")
        row '%-7s %8d %5d %10d %7.3f %5.3f %6.2f %7.2f' "$name-${ranks}x1" "\"$name\", .unknowns, .ranks, .iterations,
            (.per_rank | (map(.flops) | max * length / add, add / $flops),
            (map(.peak_bytes - .idle_bytes) | max * length / $bytes), (map(.bytes_sent) | max / 1e6))"
        printf ' %8s %6s\n' "$(compare_curves "$name-${ranks}x1.csv" inf "$name-1x1.csv" | errors mean)" \
            "$(against_mie "$name-${ranks}x1" "$radius")"
    done
}

for part; do
    case $part in
    speed) speed ;;
    sphere) balance sphere "$big_radius" sphere "$big_radius" 0.1 ;;
    pole) balance pole 2 graded-sphere 2 0.1 1e-4 0.045 ;;
    rod) balance rod "" rod 100 0.5 0.1 ;;
    tiny) balance tiny 0.25 sphere 0.25 0.06 ;; # fewer leaves than ranks
    *) echo "scaling.sh: no part is called $part" >&2 && exit 2 ;;
    esac
    echo
done
