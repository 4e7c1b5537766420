#!/usr/bin/env bash
# remeshing.sh [FOLDER]: what meshing by Gmsh gives, and how accurate it is. Spheres from STEP and STL files go
# against the Mie series, and a dipole against a fine mesh. With the FOLDER of references.sh, so do its bodies
# against their curves.
[[ -z ${1:-} ]] || data=$(cd "$1" && pwd) || exit 2
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

# model NAME STATEMENTS: writes NAME.step, and NAME.stl as finely as CAD programs do.
model() {
    printf '%s\n' 'SetFactory("OpenCASCADE");' "$2" 'Mesh.StlAngularDeflection = 0.1;' \
        "Save \"$1.step\"; Save \"$1.stl\";" >"$1.geo"
    "${ACEFMM_GMSH:-gmsh}" "$1.geo" -parse_and_exit >"$1.log" 2>&1
}

# run NAME ARGUMENT...
run() {
    solve "$1" 1 1 "${@:2}"
    row '%-24s %8d %9.1f  ' "$1" "\"$1\", .unknowns, .step_seconds.mesh"
}

# against CASE FILE ARGUMENT...
against() {
    local last
    read -r _ _ last _ < <(tail -n 1 "$data/$1.V.txt")
    run "$2" "$data/$2" --remesh 10 --freq "${1##*-}" --monostatic --theta 90 --phi "0:$last:0.5" "${@:3}"
    compare_curves "$2.csv" inf "$data/$1".{V,H}.txt | errors mean && echo
}

echo "input                    unknowns    mesh/s  mean error V / H in dB"
for radius in 0.1 0.5 1; do
    model "sphere-$radius" "Sphere(1) = {0, 0, 0, $radius};"
    for file in "sphere-$radius".{step,stl}; do
        run "$file" "$file" --unit m --remesh 10 --freq "$one_metre"
        compare_mie "$file.csv" "$radius" | errors mean && echo
    done
done

model dipole 'Cylinder(1) = {0, 0, 0, 0, 0, 0.46, 0.002};'
sweep=(--unit m --freq "$one_metre" --monostatic --theta 30:90:10 --pol v --formulation efie --solver lu)
"${ACEFMM_GMSH:-gmsh}" dipole.step -2 -clmax 0.002 -o fine.msh >fine.log
run dipole-fine fine.msh "${sweep[@]}" && echo
run dipole.step dipole.step "${sweep[@]}"
compare_curves dipole.step.csv inf dipole-fine.csv | errors mean && echo

[[ -n ${data:-} ]] || exit 0
against cobra-2.56GHz cobra-full-scale.igs --scale 0.03125 --rotate 0,0,180
against cobra-2.56GHz cobra-full-scale.stl --scale 0.03125 --rotate 0,0,180
against aircraft-2.58GHz aircraft-fine.msh
against almond-3.5GHz almond.msh
