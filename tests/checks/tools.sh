#!/usr/bin/env bash
# The Fortran assertions, the tools that compare curves and the scripts' own comparisons accept good numbers,
# and refuse the same input with NaN in it. The arguments are those of tests/rcs/common.sh.
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/rcs/common.sh
source "$root/tests/rcs/common.sh"

refuses() {
    if "$@" >log 2>&1; then return 1; fi
}

test_checks_fortran below 1 2
refuses test_checks_fortran below NaN 2
test_checks_fortran close 1 1
refuses test_checks_fortran close NaN 1

# curve DBSM AMPLITUDE: the echo of a sphere of radius 1 m at ka = 0.01, which is 1.5 (ka)^2 m by Rayleigh's law.
curve() {
    echo freq_hz,theta_deg,phi_deg,rcs_vv_dbsm,rcs_hv_dbsm,s_vv_re,s_vv_im,s_hv_re,s_hv_im
    echo "477134.5,0,0,$1,-300,$2,0,0,0"
}
curve -65.486 1.5e-4 >good.csv
curve nan 1.5e-4 >no_rcs.csv
curve -65.486 -nan >no_amplitude.csv
compare_mie good.csv 1 0.01
refuses compare_mie no_rcs.csv 1 inf
refuses compare_mie no_amplitude.csv 1 inf
refuses compare_mie good.csv nan 1
refuses compare_mie good.csv 1 nan
compare_curves good.csv 0.01 good.csv
refuses compare_curves no_rcs.csv inf good.csv
refuses compare_curves good.csv inf no_rcs.csv

echo '{"good": 0.5, "spoilt": null}' >report.json
holds "$(value report.json good) - 1 < 1"
refuses holds "$(value report.json spoilt) - 1 < 1"
refuses holds "-nan < 1"

for rcs in 1.5 NaN; do
    printf '#!/bin/sh\necho 0.0 %s\n' "$rcs" >"solver-$rcs"
    chmod +x "solver-$rcs"
done
"$root/examples/porting/compare.sh" ./solver-1.5 ./solver-1.5
refuses "$root/examples/porting/compare.sh" ./solver-1.5 ./solver-NaN
