#!/usr/bin/env bash
# The forecast of memory is near the peak that the system measures, on bodies that typical rates miss.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

# A sanitizer's own memory would swamp the run's.
! grep -q libasan < <(ldd "$(command -v acefmm-rcs)") || exit 77

largest() {
    grep -o "\"$1\": *[0-9.e+]*" report.json | cut -d: -f2 | sort -g | tail -n 1
}

# near ARGUMENT...: another MPI or BLAS may idle in more memory than the forecast allows them, so the first bound
# takes the usual 18 MB for that.
near() {
    rcs "$@" -o out.csv --report report.json
    forecast=$(largest estimated_bytes)
    taken="($(largest peak_bytes) - $(largest idle_bytes))"
    holds "$taken + 18e6 <= 1.2 * $forecast && $forecast <= 1.5 * $taken + 30e6"
}

make_mesh graded-sphere 0.3 0.1 1e-4 0.3 pole.msh
make_mesh sphere 0.5 0.1 ball.msh

near pole.msh --solver gmres --freq 300MHz,30MHz

sweep=(ball.msh --solver gmres --freq "$one_metre" --monostatic --theta 90 --phi 0:180:1)
near "${sweep[@]}"
rcs "${sweep[@]}" --check --report report.json
holds "($(largest estimated_bytes) - $forecast) ^ 2 < 1e5 ^ 2"
((ranks == 1)) || exit 0

# The dense matrix needs double precision for the pole's sake alone.
near pole.msh --solver lu --formulation efie --freq "$one_metre"

# The results outweigh the solve.
make_mesh sphere 0.2 0.1 ball.msh
near ball.msh --freq "$one_metre" --theta 0:180:0.5 --phi 0:360:1
