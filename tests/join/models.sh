#!/usr/bin/env bash
# Assemblies as Gmsh meshes them, against the RCS of the same bodies in one piece. Unjoined, they are 6 to 10 dB off.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/../rcs/common.sh"
command -v gmsh >/dev/null || exit 77

# scatters MODEL PHI DBSM [ARGUMENT...]
scatters() {
    gmsh -2 "$tests/../join/models/$1.geo" -o model.msh >log
    rcs model.msh --freq 300MHz --monostatic --theta 60 --phi "$2" "${@:4}" >rows.csv
    [[ $(<log) == *'joined parts that touch or cross at 1 place'* && $(<log) != *warning* ]]
    holds "($(awk -F , 'NR == 2 { print $4 }' rows.csv) - ($3))^2 < 0.2^2"
}

scatters fin-touching 0 -10.9
scatters mast-touching 0 -9.3 --alpha 0.5
scatters can-with-lid 20 -10.5 --alpha 0.5
