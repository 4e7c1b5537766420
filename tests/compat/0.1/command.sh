# shellcheck shell=bash
# What the scripts that use acefmm-rcs share. Their arguments are that program, mie.c's, cmake, mpirun and the
# rank count. Each works in an empty folder, and stops at the first check that fails. The wording of messages is
# no promise, so none of them depends on it.
set -Eeuo pipefail
export LC_ALL=C OMP_NUM_THREADS=1 OMPI_MCA_odls_base_sigkill_timeout=0
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
command=$1 mie=$2 cmake=$3 ranks=$5
launcher=()
((ranks == 1)) || launcher=("$4" -n "$ranks")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "$0: failed at lines $LINENO ${BASH_LINENO[*]}: $BASH_COMMAND" >&2; cat "$work/log" >&2' ERR
cd "$work"
touch log

# ball METRES: ball.obj moved to where mie.c has its sphere, in a unit of that length.
ball() {
    awk -v unit="$1" '$1 == "v" { printf "v %.7f %.7f %.7f\n", ($2 + 0.3) / unit, ($3 - 0.2) / unit, ($4 + 0.5) / unit }
                      $1 == "f"' "$here/ball.obj"
}
ball 1 >ball.obj

# rcs ARGUMENT...: what it says goes to the file log.
rcs() {
    "${launcher[@]}" "$command" "$@" 2>log
}

# ends_with STATUS ARGUMENT...: the command must end with that status, and say why.
ends_with() {
    local status=0
    rcs "${@:2}" || status=$?
    ((status == $1)) && grep -q '^acefmm-rcs:' log
}

# is_sphere CSV THETA PHI, or is_sphere CSV monostatic. Release 0.1 errs by under 0.4% on these facets at ka = 1.
is_sphere() {
    "$mie" "$2" "${3:-0}" 0.02 <"$1"
}

# column CSV NUMBER: its values, on one line.
column() {
    awk -F, -v c="$2" 'NR > 1 { printf "%s%.10g", (NR > 2 ? " " : ""), $c }' "$1"
}

# read_report FILE: for the three functions below. Keys are written a.0.b, and the value of an array is its length.
read_report() {
    "$cmake" "-DREPORT=$1" -P "$here/flatten.cmake"
    mv "$1.flat" flat
}

# says KEY TYPE VALUE
says() {
    grep -qxF "$*" flat
}

# between LOW HIGH KEY...: each is a number in that range.
between() {
    local key
    for key in "${@:3}"; do
        awk -v key="$key" -v low="$1" -v high="$2" '$1 == key && $2 == "NUMBER" { holds = $3 >= low && $3 <= high }
                                                    END { exit !holds }' flat && continue
        echo "$key is not a number from $1 to $2: $(grep "^$key " flat)" >&2
        return 1
    done
}

# equal VALUE KEY...
equal() {
    between "$1" "$1" "${@:2}"
}
