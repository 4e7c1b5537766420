#!/usr/bin/env bash
# signatures.sh CC GFORTRAN OLD OLD_MODULES NEW NEW_MODULES: each function of the release whose interface is in the
# folder OLD must take the same arguments in the source tree NEW. A wider integer or a further optional argument
# still compiles, and an old binary may even pass its tests by luck, with whatever a register holds.
set -euo pipefail
export LC_ALL=C
cc=$1 gfortran=$2 old=$3 old_modules=$4 new=$5 new_modules=$6
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# C refuses a declaration that conflicts with an earlier one.
{
    echo '#include <acefmm.h>'
    cat "$old"/*/include/acefmm/*.h | awk '/^ACEFMM_API/, /;/'
} | "$cc" -fsyntax-only -I "$new/c_core/include" -I "$new/mom/include" -x c -

# signatures ROOT MODULES: of the procedures with the release's names, as gfortran lowers them, less its own labels.
signatures() (
    cd "$(mktemp -d -p "$work")"
    for file in "$1"/fortran_iface/*.[fF]90; do
        "$gfortran" -w -S -o code.s -I "$2" -fdump-tree-original=stdout "$file"
    done | sed -E 's/ restrict//g; s/D\.[0-9]+|<T[0-9a-f]+>//g' | grep -E "^[a-z][^ ]*( [^ ]+)? ($names) \(" | sort
)

list=$old/.ci/symbols/acefmm-fortran.txt
names=$(sed 's/.*_MOD_//; s/_$//' "$list" | sort -u | paste -sd '|')
signatures "$old" "$old_modules" >"$work/old"
signatures "$new" "$new_modules" >"$work/new"
if (($(wc -l <"$work/old") < $(wc -l <"$list"))); then
    echo "$0: found $(wc -l <"$work/old") of $(wc -l <"$list") procedures: has gfortran's dump changed its form?" >&2
    exit 1
fi
changed=$(comm -23 "$work/old" "$work/new")
[[ -n $changed ]] || exit 0
printf 'These procedures are gone, or take other arguments:\n%s\n' "$changed" >&2
exit 1
