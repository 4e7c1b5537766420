#!/usr/bin/env bash
# rocket.sh [BUILD_FOLDER]: from a STEP file to a plot of the monostatic RCS, after examples/run.sh has built the
# programs. It needs Gmsh. The model and the results go to BUILD_FOLDER/rocket.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
gmsh=$(command -v "${ACEFMM_GMSH:-gmsh}") || { echo "This example needs Gmsh: apt install gmsh" >&2 && exit 77; }

build=$(cd "${1:-${ACEFMM_BUILD_DIR:-$here/../../build}}" && pwd)
PATH=$build/bin:$PATH
mkdir -p "$build/rocket"
cd "$build/rocket"

cp "$here/rocket.geo" .
"$gmsh" rocket.geo -v 2 -parse_and_exit

# The file states its unit. The nose is turned toward +x, and the fins into the plane of the sweep.
acefmm-rcs rocket.step --rotate 90,0,90 --freq 1GHz --monostatic --theta 90 --phi 0:180:1 \
    -o rocket.csv --plot rocket.svg --save-mesh rocket.msh
echo "The results are in $PWD"
