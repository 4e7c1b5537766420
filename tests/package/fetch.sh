#!/usr/bin/env bash
# Builds the last commit inside a Fortran project, by FetchContent, with only the loops that suit any processor.
set -euo pipefail
# shellcheck source=tests/package/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

use_from_cmake Fortran -DACEFMM_REPOSITORY="file://$acefmm_root" \
    -DACEFMM_TAG="$(git -C "$acefmm_root" rev-parse HEAD)" -DACEFMM_ISAS=plain -DCMAKE_BUILD_TYPE=Debug
