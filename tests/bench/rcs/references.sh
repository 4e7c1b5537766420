#!/usr/bin/env bash
# references.sh FOLDER [CASE...]: monostatic sweeps against curves of the Austin RCS Benchmark Suite, on RANKS
# (default 2) ranks, by each of SOLVERS (default "gmres lu"). FOLDER holds BODY.msh in metres, and CASE.V.txt and
# CASE.H.txt for each case BODY-FREQUENCY. The case `compression` sets the aircraft's compressed sweep against
# separate solves at every STRIDE-th (default 20) angle, whose products are scaled to the whole sweep.
data=$(cd "${1:?the folder of the curves is missing}" && pwd) || exit 2
shift
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

(($# > 0)) || set -- almond-3.5GHz plate-5.12GHz plate-10MHz aircraft-2.58GHz compression

# sweep CASE NAME STEP ARGUMENT...: over the angles of the case's curves.
sweep() {
    local theta last
    read -r _ theta last _ < <(tail -n 1 "$data/$1.V.txt")
    solve "$2" "${RANKS:-2}" 1 "$data/${1%-*}.msh" --freq "${1##*-}" --monostatic --theta "$theta" --phi "0:$last:$3" "${@:4}"
    row '%-26s %8d %6s %10d %8d %7.1f' "$2" "\"$2\", .unknowns, .solver, .iterations, .products, $wall"
    printf '  %s\n' "$(compare_curves "$2.csv" inf "$data/$1".{V,H}.txt | errors mean)"
}

compression() {
    local name=aircraft-2.58GHz stride=${STRIDE:-20}
    sweep $name $name-gmres 0.5 --solver gmres
    sweep $name $name-separate "$(jq -n "$stride / 2")" --solver gmres --no-compression
    row 'compression: %.3f of the products of separate solves, ' $name-separate \
        "$(jq .products $name-gmres.json) / (.products * 361 / (360 / $stride | floor + 1))"
    echo "which differ by $(compare_curves $name-separate.csv inf $name-gmres.csv | errors mean) dB"
}

echo "case                       unknowns solver iterations products   run/s  mean error V / H in dB"
for name; do
    if [[ $name == compression ]]; then
        compression
        continue
    fi
    for solver in ${SOLVERS:-gmres lu}; do
        [[ $solver == gmres && $name == *MHz ]] || sweep "$name" "$name-$solver" 0.5 --solver "$solver"
    done
done
