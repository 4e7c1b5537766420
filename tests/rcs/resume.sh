#!/usr/bin/env bash
# A killed sweep continues on any number of ranks, but not with another mesh or other options.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

make_mesh almond 1 0.07 body.msh
make_mesh almond 1.01 0.07 other.msh
sweep=(--freq 200MHz:300MHz:20MHz --monostatic --theta 90 --phi 0:180:5 --solver lu)
rcs body.msh "${sweep[@]}" -o whole.csv --resume
[[ ! -e whole.csv.state ]]

# The run cannot end before the kill, since nothing reads its report.
mkfifo report
acefmm-rcs body.msh "${sweep[@]}" -o part.csv --report report 2>log &
until [[ -s part.csv.state ]] && (($(wc -c <part.csv.state) > 5000)); do kill -0 $! && sleep 0.01; done
kill -KILL $!
wait $! || true
[[ ! -e part.csv ]]
truncate -s 4000 part.csv.state # within a record, and within the second frequency

fails 2 'the mesh has changed' other.msh "${sweep[@]}" -o part.csv --resume
fails 2 'the options have changed' body.msh "${sweep[@]}" -o part.csv --resume --pol v
rcs body.msh "${sweep[@]}" -o part.csv --resume --report report.json
grep -q 'resuming: 49 of 222' log
(($(value report.json solves.0.freq_hz) == 220000000))
[[ ! -e part.csv.state && $(wc -l <part.csv) == 223 ]]
compare_curves part.csv 0.001 whole.csv
