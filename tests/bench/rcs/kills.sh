#!/usr/bin/env bash
# kills.sh [KILLS]: kills one long solve, and then a compressed sweep, with SIGKILL at 20 random moments each, on
# one rank and on RANKS (default 2) in turn. Fails unless each resumes to the same curve and spares the earlier
# result. SEED repeats a trial, and BODY holds other arguments for make_mesh.
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

export KILLS=${1:-20} SEED=${SEED:-$RANDOM} BODY=${BODY:-duct 3 0.5 0.1}
echo "seed $SEED"
for waves in '--incident 30,20 --preconditioner block' '--monostatic --theta 0:180:1'; do
    echo "$waves"
    WAVES="--freq $one_metre $waves" "$acefmm_root/tests/rcs/kills.sh" "$build/bin" "${RANKS:-2}"
done
