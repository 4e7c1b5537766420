#!/usr/bin/env bash
# formulations.sh [BODY...]: the default formulation beside the EFIE and the plain CFIE, with edges of a tenth of
# a wavelength. Each gets its mean error in dB over a monostatic cut, against the EFIE on a mesh of half those
# edges; the products of that cut; and the iterations of one wave. It needs Gmsh.
# Fails if the default errs by over twice as much as the EFIE, plus 0.01 dB.
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

(($# > 0)) || set -- sphere cube almond wing slab cup thin-cup
missed=0

# model NAME GEO
model() {
    printf 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMin = 0.1; Mesh.MeshSizeMax = 0.1;\n%s\n' "$2" >"$1.geo"
    gmsh -2 "$1.geo" -o "$1.msh" >gmsh.log
}

# cup NAME WALL
cup() {
    model "$1" "Cylinder(1) = {0, 0, 0, 0, 0, 1.2, 0.44 + $2}; Cylinder(2) = {0, 0, $2, 0, 0, 1.3, 0.44};
        BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }"
}

make_body() {
    case $1 in
    sphere) make_mesh sphere 0.7151483 0.1 sphere.msh ;; # at an interior resonance
    cube) make_mesh box 1 1 1 0.1 cube.msh ;;
    almond) make_mesh almond 3 0.1 almond.msh ;;
    slab) model slab 'Box(1) = {0, 0, 0, 1.4, 0.9, 0.004};' ;;
    cup) cup cup 0.13 ;;
    thin-cup) cup thin-cup 0.01 ;;
    wing)
        model wing 'Sphere(1) = {0, 0, 0, 1}; Dilate{{0, 0, 0}, {1.1, 0.25, 0.25}}{ Volume{1}; }
            Point(11) = {-0.3, -1, 0}; Point(12) = {0.1, -1, 0.025}; Point(13) = {0.4, -1, 0}; Point(14) = {0.1, -1, -0.025};
            Line(11) = {11, 12}; Line(12) = {12, 13}; Line(13) = {13, 14}; Line(14) = {14, 11};
            Curve Loop(11) = {11:14}; Plane Surface(11) = {11}; wing[] = Extrude{0, 2, 0}{ Surface{11}; };
            BooleanUnion{ Volume{1}; Delete; }{ Volume{wing[1]}; Delete; }'
        ;;
    *) echo "formulations.sh: no body is called $1" >&2 && exit 2 ;;
    esac
}

# try BODY OPTION...: prints its three figures, and sets `error`.
try() {
    local run=("$1.msh" --freq "$one_metre" --solver gmres "${@:2}")
    solve cut 1 1 "${run[@]}" "${cut[@]}"
    solve wave 1 1 "${run[@]}" --incident 30,20 --pol v
    error=$(compare_curves cut.csv inf finer.csv | awk '{ sum += $6 } END { print sum / 2 }')
    printf ' %8.3f %4d %4d' "$error" "$(jq .products cut.json)" "$(jq .iterations wave.json)"
}

cut=(--monostatic --theta 0:180:3 --phi 20)
printf '%-9s %8s %18s %18s %18s\n' body unknowns EFIE 'plain CFIE' default
for body; do
    make_body "$body"
    gmsh "$body.msh" -refine -o finer.msh >gmsh.log
    solve finer 1 1 finer.msh --freq "$one_metre" --solver gmres --formulation efie "${cut[@]}"
    row '%-9s %8d' finer "\"$body\", .unknowns / 4"
    try "$body" --formulation efie
    allowed=$(jq -n "2 * $error + 0.01")
    try "$body" --formulation cfie
    try "$body"
    echo
    jq -en "$error <= $allowed" >/dev/null || missed=1
done
exit "$missed"
