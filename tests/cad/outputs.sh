#!/usr/bin/env bash
# --rotate, --save-mesh, --no-join and --faults, which need no Gmsh.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/../rcs/common.sh"
export ACEFMM_GMSH=absent

# A fin stands on a plate without sharing a node.
cat >fin.obj <<'END'
v 0 0 0
v 40 0 0
v 40 30 0
v 0 30 0
v 11 17 0
v 19 17 0
v 19 17 10
v 11 17 10
g plate
f 1 2 3 4
g fin
f 5 6 7 8
END
solve=(--freq "$one_metre" --monostatic --pol v)
rcs fin.obj --unit cm --max-edge 10 --no-join --rotate 0,90,0 "${solve[@]}" --theta 120 -o turned.csv \
    --save-mesh turned.msh --faults faults.vtu --report turned.json
grep -q 'warning: .*touch.*--no-join' log
(($(value turned.json faults.contacts) == 1 && $(value turned.json repairs.joints) == 0))
grep -qx '2 2 "fin"' turned.msh

# The eight rims are lines of kind 0, and the fin has triangles of kind 4.
array() {
    sed -n "/Name=\"$1\"/,/<\//p" faults.vtu | grep -v '<'
}
paste <(array fault) <(array types) | sort | uniq -c | xargs | grep -qE '^8 0 3 [0-9]+ 4 5$'
((ranks == 1)) || exit 0

# The saved mesh, turned back and seen from the direction that was turned with it.
rcs turned.msh --no-join --rotate 0,-90,0 "${solve[@]}" --theta 30 -o back.csv
holds "($(tail -n 1 turned.csv | cut -d, -f4) - ($(tail -n 1 back.csv | cut -d, -f4)))^2 < 0.01^2"
rcs turned.msh --no-join --check --save-mesh - | cmp - turned.msh

fails 2 'three angles' fin.obj --check --rotate 90
fails 2 '--remesh .* needs --freq' fin.obj --check --remesh 10
fails 2 'is the mesh' turned.msh --check --save-mesh turned.msh
fails 4 'cannot be written' fin.obj --check --save-mesh /dev/full
