#!/usr/bin/env bash
# relink_variables.sh HOST MPIRUN: the environment variables of a relink library. HOST is relinked_host.F90's
# program, which checks its own results.
set -euo pipefail
trap 'echo "$0: failed at line $LINENO: $BASH_COMMAND" >&2' ERR
export ACEFMM_RELINK_VERBOSE=1 OMP_NUM_THREADS=1

# lines WORDS TEXT
lines() {
    grep -cwE "$1" <<<"$2"
}

usual=$("$1" 2>&1)
sums=$(lines 'new|kept' "$usual")
(($(lines kept "$usual") > sums / 2))

uncached=$(ACEFMM_RELINK_CACHE_MB=0 "$1" 2>&1)
(($(lines new "$uncached") == sums))

# Three ranks that share each sum report it once.
shared=$(ACEFMM_RELINK_SHARED=1 "$2" -n 3 "$1" 2>&1)
(($(lines 'new|kept' "$shared") == sums))
