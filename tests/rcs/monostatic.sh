#!/usr/bin/env bash
# A monostatic sweep over a closed body with an open fin: compressed, wave by wave, and by LU.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

make_mesh finned-box 0.6 0.3 0.1 fin.msh
sweep=(fin.msh --freq "$one_metre" --monostatic --theta 70)
rcs "${sweep[@]}" --phi 0:180:1 --solver lu -o lu.csv
rcs "${sweep[@]}" --phi 0:180:1 --solver gmres -o compressed.csv --report compressed.json
rcs "${sweep[@]}" --phi 0:180:30 --solver gmres -o separate.csv --report separate.json --no-compression
compare_curves compressed.csv 0.05 lu.csv
compare_curves separate.csv 0.05 compressed.csv
holds "$(value compressed.json products) / 181 < $(value separate.json products) / 7 / 5"

# The same direction as a bistatic run, in one polarisation.
rcs fin.msh --freq "$one_metre" --incident 70,35 --theta 70 --phi 35 --pol h --solver lu -o bistatic.csv
compare_curves bistatic.csv 0.001 lu.csv
