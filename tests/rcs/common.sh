# shellcheck shell=bash
# What the scripts that test the command share. Their arguments are the folder of the built programs, the rank
# count, cmake and mpirun. Each works in an empty folder, and stops at the first check that fails.
set -Eeuo pipefail
tests=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
PATH=$(cd "$1" && pwd):$PATH
ranks=${2:-1} cmake=${3:-cmake}
launcher=()
((ranks == 1)) || launcher=("${4:-mpirun}" -n "$ranks")
export OMP_NUM_THREADS=1 OMPI_MCA_odls_base_sigkill_timeout=0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "$0: failed at lines $LINENO ${BASH_LINENO[*]}: $BASH_COMMAND" >&2; cat "$work/log" >&2' ERR
cd "$work"
touch log

# At this frequency a wavelength is one metre.
export one_metre=299792458

# rcs ARGUMENT...: what it says goes to the file log.
rcs() {
    "${launcher[@]}" acefmm-rcs "$@" 2>log
}

# fails STATUS TEXT ARGUMENT...: the command must end with that status, and one error that holds the text.
fails() {
    local status=0
    rcs "${@:3}" || status=$?
    ((status == $1)) && (($(grep -c "^acefmm-rcs: error: .*$2" log) == 1))
}

# value REPORT KEY
value() {
    "$cmake" "-DREPORT=$1" "-DKEY=$2" -P "$tests/report_value.cmake"
}

# holds EXPRESSION: in floating point. A report gives null for NaN, and awk would take any such word for zero.
holds() {
    [[ ! ${1,,} =~ null|nan|inf ]] && awk "BEGIN { exit !($1) }"
}
