# shellcheck shell=bash
# What the scripts that need Gmsh share, besides tests/rcs/common.sh.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../rcs/common.sh"
gmsh=$(command -v "${ACEFMM_GMSH:-gmsh}") || exit 77

# model FILE STATEMENTS: a .geo file for OpenCASCADE.
model() {
    printf 'SetFactory("OpenCASCADE");\n%s\n' "$2" >"$1"
}

# export_models STATEMENTS: they save their own files.
export_models() {
    model export.geo "$1"
    "$gmsh" export.geo -parse_and_exit >log 2>&1
}

# near VALUE EXPECTED RELATIVE_ERROR
near() {
    holds "(($1) / ($2) - 1)^2 <= ($3)^2"
}
