#!/bin/bash
# twins.sh SOURCE_DIR COMPILER: fails if a Fortran type, default or constant differs from its C twin, or if C
# has a field or a constant that Fortran lacks. It writes the Fortran declarations as C, and compiles that.
set -euo pipefail
root=$1
fortran=("$root/fortran_iface/acefmm.fi" "$root/fortran_iface/c_types.f90")
headers=("$root"/c_core/include/acefmm/*.h "$root"/mom/include/acefmm/*.h)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

constants() {
    grep -ohE '\bACEFMM_[A-Z0-9_]+ = -?[0-9]+' "$@" | grep -v _F77_ | sort -u
}
diff <(constants "${headers[@]}") <(constants "${fortran[@]}")

awk -f "$(dirname "$0")/twins.awk" "${fortran[1]}" >"$work/twins.c"
"$2" -std=c11 -Wmissing-field-initializers -Werror -Wno-missing-braces \
    -I "$root/c_core/include" -I "$root/mom/include" "$work/twins.c" -o "$work/twins"
"$work/twins"
