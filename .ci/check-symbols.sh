#!/usr/bin/env bash
# check-symbols.sh BUILD [--record]: each library, shared and static, must offer exactly the symbols listed in
# .ci/symbols/. With --record, the lists are rewritten from the shared libraries first.
set -euo pipefail
export LC_ALL=C
build=$1
lists=$(dirname "${BASH_SOURCE[0]}")/symbols

# What gfortran generates for derived types depends on its release, and is left out.
symbols() {
    nm --defined-only --extern-only "$@" | awk 'NF == 3 && $3 !~ /_MOD___/ { print $3 }' | sort
}

status=0
for library in acefmm acefmm-fortran acefmm-legacy acefmm-fmm3d; do
    file=$build/lib/lib$library
    list=$lists/$library.txt
    # The two relink libraries differ in their arguments, not in their names.
    [[ $library != acefmm-legacy && $library != acefmm-fmm3d ]] || list=$lists/relink.txt
    [[ ${2:-} != --record ]] || symbols --dynamic "$file.so" >"$list"
    symbols --dynamic "$file.so" | diff -U0 --label "$list" --label "$file.so" "$list" - || status=1
    symbols "$file.a" | diff -U0 --label "$list" --label "$file.a" "$list" - || status=1
done
((status == 0)) || echo "If the interface is meant to change, run: $0 $build --record" >&2
exit "$status"
