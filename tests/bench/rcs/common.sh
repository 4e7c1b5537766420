# shellcheck shell=bash
# What the benchmarks of the command share. They need jq. ACEFMM_BUILD_DIR names another build folder than
# build/, and RCS_OPTIONS holds further options for every run. Meshes, results and logs stay in its bench/.
set -euo pipefail
# shellcheck source=cmake/bootstrap.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../../cmake/bootstrap.sh"

build=$(cd "${ACEFMM_BUILD_DIR:-$acefmm_root/build}" && pwd)
build_targets "$build" acefmm-rcs make_mesh compare_mie compare_curves yardstick 2>"$build/bench.log" ||
    { cat "$build/bench.log" >&2 && exit 1; }
allow_mpirun
read -ra options <<<"${RCS_OPTIONS:-}"
PATH=$build/bin:$PATH
mkdir -p "$build/bench"
cd "$build/bench"

# At this frequency a wavelength is one metre.
export one_metre=299792458

make_mesh() {
    command make_mesh "$@" 2>make_mesh.log || { cat make_mesh.log >&2 && return 1; }
}

# solve NAME RANKS THREADS ARGUMENT...: writes NAME.csv, NAME.json and NAME.log, and sets `wall` to the seconds
# from start to exit.
solve() {
    local launcher=() began=$EPOCHREALTIME
    (($2 == 1)) || launcher=(mpirun -n "$2")
    (($2 <= $(nproc))) || launcher+=(--mca mpi_yield_when_idle 1)
    "${launcher[@]}" acefmm-rcs "${@:4}" --threads "$3" -o "$1.csv" --report "$1.json" "${options[@]}" \
        2>"$1.log" </dev/null || { tail -n 5 "$1.log" >&2 && return 1; }
    wall=$(jq -n "$EPOCHREALTIME - $began")
    export wall
}

# row FORMAT NAME FILTER: prints the values that a jq filter takes from the report NAME.json.
row() {
    local values
    mapfile -t values < <(jq -r "$3" "$2.json")
    # shellcheck disable=SC2059
    printf "$1" "${values[@]}"
}

# errors mean|rms: shortens the output of compare_mie or compare_curves to "V / H".
errors() {
    awk -v kind="$1" '{ for (i = 1; i < NF; i++) if ($i == kind) printf "%s%.3f", count++ ? " / " : "", $(i + 1) }'
}
