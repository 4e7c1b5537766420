#!/usr/bin/env bash
# Outputs that are descriptors or links, and two runs with the same output.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

make_mesh plate 0.3 0.2 0.1 plate.msh
run=(plate.msh --freq "$one_metre" --theta 0:90:30)

echo earlier >both.log
echo earlier >third.log
acefmm-rcs "${run[@]}" -o /dev/stderr --report /dev/fd/3 --phi 0:1:360 2>>both.log 3>>third.log
[[ $(cat both.log) == earlier*'warning: --phi'*'solved by'*freq_hz,* && $(cat third.log) == earlier*report_version* ]]
fails 2 'cannot write /dev/stdin' "${run[@]}" -o /dev/stdin <third.log

mkdir links results
ln -s ../results/rcs.csv links/second.csv
ln -s links/second.csv first.csv
rcs "${run[@]}" -o first.csv
[[ -L first.csv && -L links/second.csv && $(ls results) == rcs.csv && $(wc -l <results/rcs.csv) == 5 ]]
ln -s loop.csv loop.csv
ln -s absent/rcs.csv nowhere.csv
fails 2 'cannot write loop.csv' "${run[@]}" -o loop.csv
fails 2 'cannot write nowhere.csv' "${run[@]}" -o nowhere.csv
fails 2 'two outputs' "${run[@]}" -o first.csv --report results/rcs.csv.state
# shellcheck disable=SC2094
fails 2 'two outputs' "${run[@]}" --report rows.csv >rows.csv

# A run cannot end while nothing reads its report.
mkfifo report
begin_held_run() {
    acefmm-rcs "${run[@]}" -o same.csv --report report 2>held.log &
    until [[ -s same.csv.partial ]]; do kill -0 $! && sleep 0.01; done
}
begin_held_run
fails 2 'another run is writing same.csv' "${run[@]}" --phi 0,90 -o same.csv
cat report >/dev/null
wait $!
cmp same.csv results/rcs.csv

# Without locks, a second run replaces the partial file. The first must not publish that.
begin_held_run
rm same.csv.partial
echo unfinished >same.csv.partial
cat report >/dev/null
status=0
wait $! || status=$?
((status == 4))
grep -q 'another run' held.log
cmp same.csv results/rcs.csv
rcs "${run[@]}" -o same.csv
[[ $(echo same.csv*) == same.csv ]]
