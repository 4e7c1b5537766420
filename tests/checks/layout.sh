#!/usr/bin/env bash
# .ci/check-layout.sh accepts what the layers allow, and gives the reason for each kind of #include that they forbid.
set -euo pipefail
check=$(cd "$(dirname "$0")/../.." && pwd)/.ci/check-layout.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# verdict FILE LINE OTHER: what the check says of a project of two files, the first of which holds LINE.
verdict() (
    cd "$(mktemp -d -p "$work")"
    mkdir -p "$(dirname "$1")" "$(dirname "$3")"
    echo "$2" >"$1"
    touch "$3"
    printf '%s\n' "$1" "$3" | "$check" 2>&1 && echo accepted
)

# expect TEXT FILE HEADER
expect() {
    local name=${3#*/} said
    said=$(verdict "$2" "#include \"${name#include/}\"" "$3") || true
    [[ $said == *"$1"* ]] || { echo "$2 including $3: expected '$1', got '$said'" >&2 && exit 1; }
}

expect accepted c_core/engine/scheme/new/m2l.c c_core/engine/plan/budget.h
expect accepted c_core/engine/plan/planner.c c_core/ace/moments.h
expect accepted mom/rcs/main.c mom/include/acefmm/scatter.h
expect "higher layer" c_core/tree/octree.c c_core/engine/engine.h
expect "higher layer" c_core/engine/pass/product.c c_core/engine/scheme/new/m2l.h
expect "beside" c_core/engine/scheme/new/m2l.c c_core/engine/scheme/old/m2l.h
expect "beside" mom/operator/near/p2p.c mom/operator/leaves/leaves.h
expect "public headers alone" mom/rcs/main.c c_core/base/pool.h
expect "only a scheme" c_core/engine/plan/planner.c c_core/mlfma/grid.h
expect "engine.h alone" mom/operator/plan.c c_core/engine/scheme.h
expect "scheme.h alone" c_core/engine/scheme/new/m2l.c c_core/engine/pass/levels.h
expect "linear map" mom/solve/gmres.c mom/operator/operator.h
expect "opaque" mom/operator/plan.c mom/operator/near/storage.h
expect "not among the layers" c_core/attic/old.c c_core/base/pool.h
said=$(verdict c_core/engine/plan/planner.c "if (s == &new_scheme)" c_core/engine/scheme/new/scheme.c) || true
[[ $said == *"may not name the scheme new"* ]]
