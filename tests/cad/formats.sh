#!/usr/bin/env bash
# Units, groups, assemblies and thin features of CAD models, and names and files that must stay data.
# shellcheck source=tests/cad/common.sh
source "$(dirname "$0")/common.sh"

export_models 'Box(1) = {0, 0, 0, 100, 200, 300}; Save "box.step"; Save "box.brep";
    Box(2) = {40, 50, 300, 20, 20, 100}; Save "mast.step";'

# The stated unit counts unless --unit is given, and --scale multiplies either.
sed '1s/^/\xef\xbb\xbf/; s/\.MILLI\./.CENTI./; s/$/\r/' box.step >centimetres.step
rcs centimetres.step --scale 2 --rotate 90,0,0 --check --report box.json
near "$(value box.json extent.1)" 6 1e-9
near "$(value box.json unit)" 0.02 1e-9
rcs centimetres.step --unit in --max-edge 20 --check --report box.json
near "$(value box.json extent.0)" 2.54 1e-9
holds "$(value box.json longest_edge) <= 20 * 0.0254"
sed 's/LENGTH_UNIT() NAMED_UNIT(\*) SI_UNIT(.MILLI.,.METRE.)/NAMED_UNIT(*) SI_UNIT($,.SECOND.) TIME_UNIT()/' \
    box.step >unitless.step
rcs unitless.step --check --report box.json
near "$(value box.json extent.0)" 0.1 1e-9
grep -q 'warning: .*millimetres.*--unit' log
gzip -k box.brep
rcs box.brep.gz --unit mm --check --report box.json || { grep -q zlib log && rcs box.brep --unit mm --check --report box.json; }
near "$(value box.json area)" 0.22 1e-9

# A name is no script, and neither is an option file beside the model or in the home folder.
# shellcheck disable=SC2016 # it must not be expanded
name='-a"; System "touch ran"; $(touch ran) `touch ran`.py'
cp mast.step "./$name"
mkdir home
for file in "./$name.opt" home/.gmshrc home/.gmsh-options; do echo "System \"touch $PWD/ran\";" >"$file"; done
HOME=$PWD/home GMSH_HOME=$PWD/home rcs --check --report mast.json --save-mesh mast.msh -- "$name"
[[ ! -e ran ]]

# The mast is joined to the box, and comes out the same in every run.
(($(value mast.json closed_parts) == 1 && $(value mast.json junction_edges) == 0))
near "$(value mast.json area)" 0.228 1e-9
rcs mast.step --check --save-mesh again.msh
cmp mast.msh again.msh

# A model of Gmsh's own kernel finds its includes and keeps its groups, but not its sizes.
mkdir parts
echo 'Point(1) = {0, 0, 0, 0.01}; Extrude{1, 0, 0}{Point{1};} Extrude{0, 1, 0}{Curve{1};}' >parts/base.geo
echo 'Include "base.geo";
    out() = Extrude{0, 0, 1}{Surface{5};};
    Physical Volume("core", 3) = {out(1)}; Physical Surface("lid", 7) = {out(0)};' >parts/cube.geo
rcs parts/cube.geo --freq 240MHz --check --report cube.json --save-mesh cube.msh
near "$(value cube.json area)" 6 1e-9
near "$(value cube.json mean_edge)" 0.125 0.1
[[ $(sed -n '/^.PhysicalNames/,/^.End/p' cube.msh | sed -n 2,4p | xargs) == '2 2 7 lid 3 3 core' ]]

# Gmsh left to itself never ends on this hole.
model hole.geo 'Box(1) = {0, 0, 0, 1, 1, 0.1}; Cylinder(2) = {0.5, 0.5, -1, 0, 0, 2, 0.002};
    BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}'
rcs hole.geo --freq "$one_metre" --check --report hole.json
near "$(value hole.json area) - 2.4" "2 * 3.14159 * 0.002 * (0.1 - 0.002)" 0.05
(($(value hole.json boundary_edges) == 0 && $(value hole.json unknowns) < 2500))
