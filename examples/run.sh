#!/usr/bin/env bash
# Installs missing packages, builds acefmm, and computes the bistatic RCS of a sphere 8 wavelengths across
# (69,120 unknowns) on 2 ranks. ACEFMM_BUILD_DIR names another build folder than build/.
set -euo pipefail
# shellcheck source=cmake/bootstrap.sh
source "$(dirname "${BASH_SOURCE[0]}")/../cmake/bootstrap.sh"

build=${ACEFMM_BUILD_DIR:-$acefmm_root/build}
install_packages openmpi-bin
configure_build "$build" -DACEFMM_BUILD_TESTS=ON
build_targets "$build" acefmm-rcs make_mesh compare_mie
allow_mpirun

results=$build/sphere
mkdir -p "$results"
"$build/bin/make_mesh" sphere 4 0.1 "$results/sphere.msh"
mpirun -n 2 "$build/bin/acefmm-rcs" "$results/sphere.msh" --freq 300MHz \
    -o "$results/sphere.csv" --report "$results/sphere.json" --plot "$results/sphere.svg"

echo "The RCS is in $results/sphere.csv, beside a plot and a report. Its error:"
"$build/bin/compare_mie" "$results/sphere.csv" 4 0.15
