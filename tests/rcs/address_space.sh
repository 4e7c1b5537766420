#!/usr/bin/env bash
# Under any limit of address space the command either gives the right result or exits with 4. It never hangs.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

# A sanitizer needs more address space than this.
! grep -q libasan < <(ldd "$(command -v acefmm-rcs)") || exit 77

make_mesh sphere 0.3 0.1 ball.msh
unset OMP_NUM_THREADS OPENBLAS_NUM_THREADS
run=(ball.msh --freq "$one_metre" -o limited.csv)
rcs ball.msh --freq "$one_metre" --solver lu --threads 1 -o free.csv

# under FLAG MEGABYTES ARGUMENT...: sets `status`.
under() {
    status=0
    rm -f limited.csv
    (ulimit "$1" $(($2 * 1000)) && exec timeout 60 acefmm-rcs "${@:3}") 2>log || status=$?
    if ((status == 0)); then
        compare_curves limited.csv 0.1 free.csv >/dev/null
    else
        ((status == 4)) && grep -q '^acefmm-rcs: error: .*\(memory\|address space\)' log
    fi
}

under -v 150 "${run[@]}"
under -d 100 "${run[@]}"
for megabytes in 350 550; do
    under -v "$megabytes" "${run[@]}" --solver lu --threads 2
    under -v "$megabytes" "${run[@]}" --solver gmres
done
under -v 1500 "${run[@]}" --solver lu --threads 2
((status == 0))
under -v 1500 "${run[@]}" --solver gmres --max-edge 0.002
((status == 4))
