#!/usr/bin/env bash
# Installs missing packages, builds acefmm and runs its tests. Arguments go to ctest: `tests/run.sh -L quick`.
# ACEFMM_BUILD_DIR names another build folder than build/, and ACEFMM_CMAKE_OPTIONS holds options for cmake.
set -euo pipefail
# shellcheck source=cmake/bootstrap.sh
source "$(dirname "${BASH_SOURCE[0]}")/../cmake/bootstrap.sh"

build=${ACEFMM_BUILD_DIR:-$acefmm_root/build}
read -ra options <<<"${ACEFMM_CMAKE_OPTIONS:-}"

install_packages git
install_optional_packages
configure_build "$build" -DACEFMM_BUILD_TESTS=ON "${options[@]}"
build_targets "$build"
ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
