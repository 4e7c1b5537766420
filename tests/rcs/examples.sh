#!/usr/bin/env bash
# The examples of the scattering API print the command's curves, which in turn are the Mie series.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

# same_curve PRINTED CSV ANGLE_COLUMN RCS_COLUMN...: to the two decimals that the examples print.
same_curve() {
    local angle=$3 columns=("${@:4}") printed row i
    (($(wc -l <"$1") == $(wc -l <"$2") - 1))
    while read -ra printed && IFS=, read -ra row <&3; do
        holds "${printed[0]} == ${row[angle]}"
        for i in "${!columns[@]}"; do holds "(${printed[i + 1]} - (${row[columns[i]]}))^2 < 0.0051^2"; done
    done <"$1" 3< <(tail -n +2 "$2")
}

make_mesh sphere 0.35 0.07 sphere.msh

rcs sphere.msh --freq 150MHz --max-edge 0.2 --theta 0:180:10 -o bistatic.csv
compare_mie bistatic.csv 0.35 0.2
"${launcher[@]}" example_rcs_curve sphere.msh >printed
same_curve printed bistatic.csv 1 3

rcs sphere.msh --freq 150MHz --max-edge 0.2 --monostatic --theta 90 --phi 0:345:15 -o monostatic.csv
compare_mie monostatic.csv 0.35 0.2 monostatic
"${launcher[@]}" example_backscatter sphere.msh >printed 2>log
same_curve printed monostatic.csv 2 3 6
grep -qx '100% done' log
