#!/usr/bin/env bash
# manual.sh BUILD: runs each shell block of the manual against an installed copy, among small files of the names
# that it uses. Blocks that build, test or package acefmm itself are the steps of .ci/run.
set -euo pipefail
# shellcheck source=tests/package/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

export HOME=$work
cmake --install "$1" --prefix "$HOME/.local" >/dev/null
# shellcheck disable=SC2031 # common.sh sets it in a subshell of its own
export PATH=$HOME/.local/bin:$1/bin:$PATH PKG_CONFIG_PATH=$HOME/.local/lib/pkgconfig

mkdir "$work/blocks" "$work/files"
awk -v folder="$work/blocks" '
    /^```/ { block = ""; if ($0 == "```sh") block = folder "/" ++count ".sh"; next }
    block { print >block }' "$acefmm_root/README.md" "$acefmm_root"/docs/*.md

cd "$work/files"
cp "$here/consumer/host.f90" host.f90
cp host.f90 solver.f90
gfortran -DFMM3D_RELEASE=2 -c "$here/consumer/relinked.F90" -o host.o
make_mesh sphere 0.01 0.003 wing.msh
make_mesh sphere 0.5 0.3 almond.msh
skipped='cmake |apt-get|run\.sh|\.ci/'
echo 'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 10}; Save "wing.step";' >wing.geo
"${ACEFMM_GMSH:-gmsh}" wing.geo -parse_and_exit >/dev/null 2>&1 || skipped+='|\.step|--remesh'

ran=0
for block in $(find "$work/blocks" -name '*.sh' | sort -V); do
    ! grep -qE "$skipped" "$block" || continue
    bash -euxo pipefail "$block" >/dev/null
    ran=$((ran + 1))
done
((ran > 0))
