#!/usr/bin/env bash
# The almond against its published monostatic curves, at every tenth angle.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

data=$tests/../../../shared/rcs
[[ -e $data/almond.msh ]] || exit 77
rcs "$data/almond.msh" --freq 3.5GHz --monostatic --theta 90 --phi 0:180:5 --solver gmres -o almond.csv
compare_curves almond.csv 0.25 "$data"/almond-3.5GHz.{V,H}.txt
