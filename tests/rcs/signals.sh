#!/usr/bin/env bash
# A signal within a solve saves it and ends the run, and the other number of ranks continues it.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

make_mesh duct 0.6 0.2 0.12 duct.msh
sweep=(duct.msh --freq "$one_metre" --monostatic --theta 0:180:0.25)
acefmm-rcs "${sweep[@]}" --solver lu -o lu.csv 2>log
sweep+=(--solver gmres --residual 1e-4 -o rcs.csv)
others=("${4:-mpirun}" -n 2)
signals=(TERM INT USR1)
# mpirun passes on only this one without also setting a time for a kill. tests/bench/rcs/stops.sh tries the others.
((ranks == 1)) || { others=() && signals=(USR1); }

echo earlier >rcs.csv
touch rcs.csv.state
for signal in "${signals[@]}"; do
    # Wave by wave, with next to no Krylov space, this would take far longer than the signal does.
    before=$(cksum <rcs.csv.state)
    : >log
    "${launcher[@]}" acefmm-rcs "${sweep[@]}" --resume --no-compression --preconditioner none --restart 20 2>log &
    until grep -q 'set up in' log && [[ $(cksum <rcs.csv.state) != "$before" ]]; do kill -0 $! && sleep 0.02; done
    kill "-$signal" $!
    status=0
    wait $! || status=$?
    grep -q "error: stopped by SIG$signal, .* --resume continues" log
    ((status == 128 + $(kill -l "$signal")))
    [[ $(cat rcs.csv) == earlier && $(echo rcs.csv*) == 'rcs.csv rcs.csv.state' ]]
done
"${others[@]}" acefmm-rcs "${sweep[@]}" --resume 2>log
compare_curves rcs.csv 0.01 lu.csv
((ranks == 1)) || exit 0

# With nothing to save, here while it waits for its mesh, the run ends at once and leaves nothing.
mkfifo late.msh
acefmm-rcs late.msh --freq "$one_metre" -o late.csv 2>log &
until [[ -e late.csv.partial ]]; do kill -0 $! && sleep 0.02; done
kill -TERM $!
wait $! || true
[[ $(echo late.*) == late.msh ]]
