#!/usr/bin/env bash
# stop.sh MPIEXEC STOP LEAVING: a rank that leaves while the others need it ends the job, as a failure.
set -euo pipefail
mpiexec=$1
work=$(mktemp -d)
trap 'cat "$work/said"; rm -rf "$work"' EXIT
export ACEFMM_RELINK_SHARED=1 ACEFMM_QUIET=0

job_fails() {
    if "$mpiexec" -n 3 "$@" >"$work/said" 2>&1; then return 1; fi
}

for how in module relinked; do
    job_fails "$2" "$how" "$work/$how.log"
    grep -q 'acefmm: warning: rank 0 has ended' "$work/said"
    grep -q 'last words' "$work/$how.log"
done
job_fails "$3" kernel
