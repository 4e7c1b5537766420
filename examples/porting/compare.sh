#!/bin/bash
# compare.sh DENSE [mpirun -n P] SWAPPED: runs both solvers, and fails if their RCS differs by over 0.05 dB.
set -euo pipefail
dense=$("$1" sphere 1)
swapped=$("${@:2}" sphere 1)
paste <(echo "$dense") <(echo "$swapped") | awk '
    { print; gap = $2 > $4 ? $2 - $4 : $4 - $2 }
    NF != 4 || $1 != $3 || $0 ~ /[^-0-9. \t]/ { unreadable = 1 }
    gap > worst { worst = gap }
    END { printf "largest difference: %.4f dB\n", worst; exit unreadable || worst > 0.05 }'
