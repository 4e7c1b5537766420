#!/usr/bin/env bash
# A fin that only stands on a plate scatters as one that shares its nodes, and the command warns of poor meshes.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/../rcs/common.sh"

# sheet X Y Z  UX UY UZ COLUMNS  VX VY VZ ROWS: a rectangle in OBJ, from a corner and its two sides.
sheet() {
    awk -v all="$*" 'BEGIN {
        split(all, a)
        for (i = 0; i < a[7]; i++) for (j = 0; j < a[11]; j++) {
            for (c = 0; c < 4; c++) {
                u = (i + (c == 1 || c == 2)) / a[7]; v = (j + (c >= 2)) / a[11]
                printf "v %.12f %.12f %.12f\n", a[1] + u * a[4] + v * a[8], a[2] + u * a[5] + v * a[9],
                    a[3] + u * a[6] + v * a[10]
            }
            print "f -4 -3 -2 -1"
        }
    }'
}

# finned PLATE_CELLS LIFT
finned() {
    sheet 0 0 0 0.7 0 0 "$1" 0 0.7 0 "$1"
    sheet 0.28 0.35 "$2" 0.14 0 0 2 0 0 0.25 4
}

vv() {
    rcs "$1" --freq 300MHz --monostatic --theta 60 | awk -F , 'NR == 2 { print $4 }'
}

finned 10 0 >whole.obj
finned 11 0 >parts.obj
finned 11 0.0001 >lifted.obj
whole=$(vv whole.obj)
[[ $(<log) != *joined* && $(<log) != *warning* ]]
holds "($(vv parts.obj) - $whole)^2 < 0.2^2"
[[ $(<log) == *'joined parts that touch or cross at 1 place'* && $(<log) != *warning* ]]
holds "($(vv lifted.obj) - $whole)^2 > 2^2"
grep -q 'warning: a very narrow gap is left open at (0\.[234][0-9]*, 0.35, 0.0001)' log

((ranks == 1)) || exit 0
sheet 0 0 0 1 0 0 1 0 0.02 0 2 >slivers.obj
rcs slivers.obj --check
grep -q 'warning: the mesh has 4 slivers, with angles down to 0.57 degrees, at (.* and 1 more place: .*remesh' log

sheet 0 0 0 1 0 0 110 0 1 0 110 >fine.obj
rcs fine.obj --check --freq 300MHz
grep -q 'warning: at 300 MHz the mesh is far finer than needed, with 24200 triangles.*remesh' log
rcs fine.obj --check --freq 2GHz
[[ $(<log) != *warning* ]]
