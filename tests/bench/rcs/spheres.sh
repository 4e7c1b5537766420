#!/usr/bin/env bash
# spheres.sh [DIAMETER...]: spheres meshed at a tenth of a wavelength, one incident wave, on one core or on
# RANKS ranks of THREADS threads. Errors are against the Mie series in the E and H planes together.
#
# Puma-EM 769b171, at its defaults, was timed on a core where the yardstick took 0.33 s. Its times are scaled by
# the yardstick here: YARDSTICK seconds, or else measured now.
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

# Seconds for a product and for the whole run, and kB of memory and disk for an unknown.
declare -A puma=([8]="0.65 67 5.4" [16]="2.67 294 4.2")
yardstick=${YARDSTICK:-$(yardstick)}
(($# > 0)) || set -- 8 16 32

echo "ranks ${RANKS:=1}, threads ${THREADS:=1}, yardstick $yardstick s"
echo "diameter  unknowns products product/s us/unknown    run/s kB/unknown mean/dB rms/dB"
for diameter; do
    name=sphere-$diameter radius=$(jq -n "$diameter / 2")
    make_mesh sphere "$radius" 0.1 "$name.msh"
    solve "$name" "$RANKS" "$THREADS" "$name.msh" --freq "$one_metre" --phi 0,90 --pol v --solver gmres
    row '%8s %9d %8d %9.4f %10.3f %8.2f %10.2f' "$name" "$diameter, .unknowns, .products, .matvec_seconds,
        1e6 * .matvec_seconds / .unknowns, $wall, ([.per_rank[].peak_bytes] | add) / .unknowns / 1e3"
    printf ' %7s %6s\n' "$(compare_mie "$name.csv" "$radius" | errors mean)" "$(compare_mie "$name.csv" "$radius" | errors rms)"
    if [[ -v puma[$diameter] ]]; then
        read -r product whole memory <<<"${puma[$diameter]}"
        row ' Puma-EM %28.4f %19.2f %10.2f  takes %.1f times as long for a product, %.1f for the run\n' "$name" \
            "($yardstick / 0.33) as \$f | \$f * $product, \$f * $whole, $memory, \$f * $product / .matvec_seconds, \$f * $whole / $wall"
    fi
done

for diameter; do
    echo
    printf 'diameter %s, seconds:' "$diameter"
    row ' %s %.2f' "sphere-$diameter" '.step_seconds | to_entries[] | .key, .value'
    printf '\n  phase         share Gflop/s   GB/s\n'
    # shellcheck disable=SC2016
    row '  %-12s %5.0f%% %7.1f %6.1f\n' "sphere-$diameter" '.matvec_seconds as $all | .phases | to_entries[] |
        select(.value.seconds > 0) | .key, (.value | 100 * .seconds / $all, (.flops, .bytes) / .seconds / 1e9)'
done
