#!/usr/bin/env bash
# sweep.sh BUILD [WORD...]: the whole accuracy sweep of the point sums, or the cases that have all the words, on
# 1 and 3 ranks. Fails if any case misses its tolerance.
set -euo pipefail

build=${1:?usage: sweep.sh BUILD [WORD...]}
shift
status=0
for ranks in 1 3; do
    echo "On $ranks rank(s):"
    mpirun --oversubscribe -n "$ranks" "$build/bin/test_sum_sweep" . "$@" || status=1
done
exit "$status"
