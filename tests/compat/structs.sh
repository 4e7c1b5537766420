#!/usr/bin/env bash
# structs.sh COMPILER INCLUDE_FOLDER...: every struct of today's public headers must be able to grow. It begins with
# its size, and it has no padding: a later field could land there, where an old binary has garbage, and leave the
# size the same.
set -euo pipefail
compiler=$1 folders=("${@:2}")
mapfile -t headers < <(find "${folders[@]}" -name '*.h')

{
    # The system's own structs are left out, as warnings from its headers are.
    printf '#include "%s"\n' "${headers[@]}"
    grep -ohP 'struct \Kacefmm_\w+(?= \{)' "${headers[@]}" | while read -r name; do
        echo "_Static_assert(offsetof(struct $name, size) == 0 && _Generic((struct $name){0}.size, size_t: 1),"
        echo "               \"$name must begin with its size\");"
    done
} | "$compiler" -std=c11 -fsyntax-only -Werror=padded "${folders[@]/#/-I}" -x c -
