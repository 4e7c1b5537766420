#!/usr/bin/env bash
# Spheres against the Mie series by both solvers, and what the report says of them.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

make_mesh sphere 0.8 0.1 large.msh 4.1
rcs large.msh --freq "$one_metre" --solver gmres --report report.json >large.csv
compare_mie large.csv 0.8 0.15
[[ $(head -n 1 large.csv) == freq_hz,theta_deg,phi_deg,rcs_vv_dbsm,rcs_hv_dbsm,rcs_vh_dbsm,rcs_hh_dbsm,* ]]
(($(wc -l <large.csv) == 182))
[[ $(grep -vc '^acefmm-rcs: ' log) == 0 && $(grep -c warning log) == 0 ]]
[[ $(value report.json solver) == gmres && $(value report.json closed) == ON ]]
(($(value report.json ranks) == ranks && 2 * $(value report.json unknowns) == 3 * $(value report.json triangles)))
holds "$(value report.json area) > 7.99 && $(value report.json area) < 8.0425"
holds "$(value report.json matvec_seconds) > 0 && $(value report.json setup_seconds) < $(value report.json total_seconds)"
last=per_rank.$((ranks - 1))
(($(value report.json $last.flops) > 0 && $(value report.json $last.peak_bytes) > 0))
((($(value report.json $last.bytes_sent) > 0) == (ranks > 1)))

# In millimetres, from an oblique direction, at two frequencies and over the whole sphere of directions.
make_mesh sphere 300 50 small.msh
sweep=(small.msh --unit mm --freq "250MHz,0.3GHz" --incident "50,-110" --theta 0:180:15 --phi 0:360:30)
rcs "${sweep[@]}" --solver lu -o lu.csv
compare_mie lu.csv 0.3 0.15 50 -110
[[ $(sed -n 3p lu.csv) == 250000000,0,30,* ]]
rcs "${sweep[@]}" --solver gmres --pol h --formulation efie -o efie.csv
compare_mie efie.csv 0.3 0.15 50 -110
[[ $(head -n 1 efie.csv) == freq_hz,theta_deg,phi_deg,rcs_vh_dbsm,rcs_hh_dbsm,s_* ]]

# ka = 0.01
rcs small.msh --unit mm --freq 1.59MHz --monostatic --theta 0:90:30 -o static.csv
compare_mie static.csv 0.3 0.3 monostatic
