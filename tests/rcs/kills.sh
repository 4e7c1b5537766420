#!/usr/bin/env bash
# A run that is killed at random moments, on one rank or several, always resumes to the same curve, and an earlier
# result is either untouched or wholly replaced. tests/bench/rcs/kills.sh sets the variables for a longer trial.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

RANDOM=${SEED:-1}
read -ra body <<<"${BODY:-duct 0.8 0.25 0.12}"
read -ra waves <<<"${WAVES:---freq 270MHz,300MHz --monostatic --theta 0:180:5}"
# A killed mpirun does not remove its files.
export TMPDIR=$work OMPI_MCA_btl_vader_backing_directory=$work

make_mesh "${body[@]}" body.msh
run=(body.msh "${waves[@]}" --solver gmres --residual 1e-4)
rcs "${run[@]}" -o whole.csv --report whole.json
seconds=$(value whole.json total_seconds)
run+=(-o rcs.csv --plot rcs.svg --resume)

is_whole() {
    (($(wc -l <rcs.csv) == $(wc -l <whole.csv))) && compare_curves rcs.csv 0.01 whole.csv >>log
}

for ((kill = 1; kill <= ${KILLS:-2}; kill++)); do
    killed=() resumed=("${launcher[@]}")
    ((kill % 2)) || killed=("${launcher[@]}") resumed=()
    echo earlier | tee rcs.csv >rcs.svg
    moment=$(awk "BEGIN { print $seconds * $RANDOM / 30000 }")
    "${killed[@]}" acefmm-rcs "${run[@]}" 2>log &
    sleep "$moment"
    kill -KILL $! 2>/dev/null || true
    wait $! 2>/dev/null || true
    [[ $(cat rcs.csv) == earlier ]] || is_whole
    [[ $(cat rcs.svg) == @(earlier|*'</svg>') ]]

    "${resumed[@]}" acefmm-rcs "${run[@]}" --report resumed.json 2>log
    is_whole
    [[ $(echo rcs.*) == 'rcs.csv rcs.svg' ]]
    echo "killed after $moment of $seconds s; resumed with $(value resumed.json products) of $(value whole.json products) products"
done
