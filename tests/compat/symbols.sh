#!/usr/bin/env bash
# symbols.sh LISTS BUILD OLD_FORTRAN LIBRARY...: makes sure that running the old binaries under BUILD proves
# something. Between them they must call every function in the release's lists of symbols, and they must find all
# that they need in the libraries given, which are today's. OLD_FORTRAN is the release's Fortran library.
set -euo pipefail
export LC_ALL=C
lists=$1 hosts=("$2"/*/binary/*) old_fortran=$3 libraries=("${@:4}")
status=0

# complain TEXT LINES: unless there are none.
complain() {
    [[ -n $2 ]] || return 0
    printf '%s:\n%s\n' "$1" "$2" >&2
    status=1
}

called=$(nm --dynamic --undefined-only "${hosts[@]}" | awk 'NF == 2 { print $2 }' | sort -u)
promised=$(sort -u "$lists"/*.txt)
complain "No frozen host calls" "$(comm -13 <(echo "$called") <(echo "$promised"))"

# gfortran makes tables for each type, even an intrinsic one that is passed as class(*), and names them after the
# module that first needed them. No list has them, but any host may refer to those of the types that it can see.
type_tables() {
    nm --dynamic --defined-only "$@" | awk '$3 ~ /_MOD___.*_(Acefmm_.*|[A-Z]+_[0-9]+_|STAR)$/ { print $3 }' | sort -u
}
complain "These tables of Fortran types are gone, or have moved to another module" \
    "$(comm -23 <(type_tables "$old_fortran") <(type_tables "${libraries[@]}"))"

loading=$(ldd -r "${hosts[@]}" 2>&1)
complain "The release's binaries miss" "$(grep -E 'not found|undefined symbol|different size' <<<"$loading" | sort -u)"
loaded=$(awk '$1 ~ /^libacefmm/ && $3 != "not" { sub(/.* => /, ""); sub(/ \(0x.*/, ""); print }' <<<"$loading" |
    xargs -rd '\n' realpath | sort -u)
complain "They do not load exactly today's libraries" "$(comm -3 <(echo "$loaded") <(realpath "${libraries[@]}" | sort))"
exit "$status"
