#!/bin/sh
# Fuzzes the mesh readers one after another, each from its samples, under AddressSanitizer and UBSan.
# usage: tests/fuzz/run.sh WORK_FOLDER [SECONDS_EACH [FORMAT...]]
# Needs clang and its runtime libraries. Corpora, logs and failing inputs are left in WORK_FOLDER.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
work=${1:?usage: tests/fuzz/run.sh WORK_FOLDER [SECONDS_EACH [FORMAT...]]}
seconds=${2:-300}
shift $(($# < 2 ? $# : 2))
[ $# -gt 0 ] || set -- gmsh nastran stl plain ply unv obj off medit abaqus vtk vtu gzip

mkdir -p "$work"
zlib=
! pkg-config --exists zlib || zlib="-DACEFMM_HAS_ZLIB $(pkg-config --cflags --libs zlib)"
# shellcheck disable=SC2086 # $zlib is a list of options
clang -std=c11 -g -O1 -fopenmp -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
    -D_GNU_SOURCE -DACEFMM_SANITIZE -DACEFMM_VERSION='"fuzz"' \
    -I"$root/c_core" -I"$root/c_core/include" -I"$root/mom" -I"$root/mom/include" \
    "$root/tests/fuzz/mesh_file.c" "$root"/mom/mesh/*.c "$root"/mom/mesh/*/*.c \
    "$root/c_core/base/pool.c" "$root/c_core/base/status.c" $zlib -lm -o "$work/mesh_file"

failed=0
for format in "$@"; do
    mkdir -p "$work/$format"
    [ ! -d "$root/tests/mesh/grouped/$format" ] || cp "$root/tests/mesh/grouped/$format"/* "$work/$format"
    nice -n 19 "$work/mesh_file" -max_total_time="$seconds" -max_len=8192 -timeout=60 -malloc_limit_mb=256 \
        -artifact_prefix="$work/$format-" "$work/$format" "$root/tests/mesh/samples/$format" \
        >"$work/$format.log" 2>&1 || failed=1
    echo "$format: $(tail -n 1 "$work/$format.log")"
done
exit $failed
