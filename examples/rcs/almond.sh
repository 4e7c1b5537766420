#!/usr/bin/env bash
# almond.sh [BUILD_FOLDER]: the monostatic RCS of the NASA almond at 3.5 GHz, after examples/run.sh has built
# the programs. The mesh and the results go to BUILD_FOLDER/almond.
set -euo pipefail
# shellcheck source=cmake/bootstrap.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../cmake/bootstrap.sh"
allow_mpirun

build=$(cd "${1:-${ACEFMM_BUILD_DIR:-$acefmm_root/build}}" && pwd)
PATH=$build/bin:$PATH
mkdir -p "$build/almond"
cd "$build/almond"

# The body is 9.936 inches long, with its tip toward +x.
make_mesh almond 9.936 0.2 almond.msh
mpirun -n 2 acefmm-rcs almond.msh --unit in --freq 3.5GHz --monostatic --theta 90 --phi 0:180:0.5 \
    -o almond.csv --plot almond.svg --currents almond.vtu --report almond.json
echo "The results are in $PWD"
