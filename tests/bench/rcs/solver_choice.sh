#!/usr/bin/env bash
# solver_choice.sh [CASE...]: the seconds of LU and of GMRES, and what --solver auto takes, on
# RANKS (default 1) ranks. The cases lie on both sides of the change, with one wave and with a monostatic cut.
# Fails if the choice takes over 1.5 times as long as the other solver, and half a second more.
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

declare -A shapes=(
    [sphere-1]='sphere 0.5 0.1' [sphere-2]='sphere 0.75 0.1' [sphere-4]='sphere 1 0.1'
    [fine-2]='sphere 0.19 0.025' [fine-4]='sphere 0.25 0.025' [tiny-4]='sphere 0.02 0.002'
    [plate-1]='plate 2 2 0.1' [plate-3]='plate 3 3 0.1' [plate-5]='plate 4 4 0.1'
    [almond-2]='almond 3 0.1' [almond-5]='almond 4.5 0.1' [duct-2]='duct 2 0.5 0.1' [duct-4]='duct 3.5 0.6 0.1'
    [slab-3]='box 2.5 2 0.004 0.1' [rod-3]='rod 20 0.01 0.1' [pole-4]='graded-sphere 0.5 0.1 1e-3 0.15'
)
(($# > 0)) || mapfile -t names < <(printf '%s\n' "${!shapes[@]}" | sort)
missed=0

# try NAME WAVES OPTION...
try() {
    local run=("$1.msh" --freq "$one_metre" "${@:3}") solver chosen other
    for solver in lu gmres; do solve $solver "${RANKS:-1}" 1 "${run[@]}" --solver $solver; done
    solve auto "${RANKS:-1}" 1 "${run[@]}" --check
    if grep -q 'choosing GMRES' auto.log; then chosen=gmres other=lu; else chosen=lu other=gmres; fi
    row '%-9s %-4s %8d %7.2f' lu "\"$1\", \"$2\", .unknowns, .total_seconds"
    row ' %7.2f %8d %6s' gmres ".total_seconds, .products, \"$chosen\""
    other=$(jq .total_seconds $other.json)
    row ' %12.2f\n' $chosen ".total_seconds / ([.total_seconds, $other] | min)"
    jq -e ".total_seconds <= ([1.5 * $other, $other + 0.5] | max)" $chosen.json >/dev/null || missed=1
}

echo "case      waves unknowns   LU/s GMRES/s products chosen over the best"
for name in "$@" "${names[@]}"; do
    read -ra shape <<<"${shapes[$name]:?no case is called $name}"
    make_mesh "${shape[@]}" "$name.msh"
    try "$name" one --incident 30,20
    try "$name" cut --monostatic --theta 0:180:0.5 --phi 20
done
exit "$missed"
