#!/usr/bin/env bash
# stops.sh [solve] [sweep]: what saving costs, and what a stop loses. A run on FIRST_RANKS (default 1) gets
# SIGTERM at 70% of its time in GMRES, and resumes on one rank and on RANKS (default 2). Fails if saving takes 3% of
# the whole run, or a resumed run over 0.6 of its products. SIGNAL names another signal, and BODY holds other
# arguments for make_mesh. Give it an idle machine, since it finds the moment by the clock.
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

(($# > 0)) || set -- solve sweep
read -ra body <<<"${BODY:-duct 4 0.6 0.1}"
make_mesh "${body[@]}" stops.msh
first=${FIRST_RANKS:-1} launcher=()
((first == 1)) || launcher=(mpirun -n "$first")

# try NAME ARGUMENT...
try() {
    local name=$1 run=(stops.msh --freq "$one_metre" --solver gmres "${@:2}") ranks
    solve whole "$first" 1 "${run[@]}"
    row '%-6s %8d %8d %7.1f %8.2f' whole "\"$name\", .unknowns, .products, $wall, 100 * .step_seconds.output / .total_seconds"
    rm -f stopped.csv.state
    : >stopped.log
    "${launcher[@]}" acefmm-rcs "${run[@]}" --threads 1 -o stopped.csv "${options[@]}" 2>stopped.log </dev/null &
    until grep -q 'set up in' stopped.log; do kill -0 $! && sleep 0.05; done
    # mpirun waits a second before it passes SIGTERM on.
    sleep "$(jq "[0.7 * .step_seconds.solve - $((first > 1)), 0] | max" whole.json)"
    kill "-${SIGNAL:-TERM}" $!
    wait $! 2>/dev/null || true
    printf ' %8.1f' "$(jq -n "$(wc -c <stopped.csv.state) / 1e6")"
    for ranks in 1 "${RANKS:-2}"; do
        cp stopped.csv.state resumed.csv.state
        solve resumed "$ranks" 1 "${run[@]}" --resume
        row ' %9.2f' resumed ".products / $(jq .products whole.json)"
        compare_curves resumed.csv 0.05 whole.csv >/dev/null
        jq -e ".products <= 0.6 * $(jq .products whole.json)" resumed.json >/dev/null
    done
    echo
    jq -e '.step_seconds.output < 0.03 * .total_seconds' whole.json >/dev/null
}

echo "run    unknowns products   run/s saving/% state/MB   products resumed, on 1 and on ${RANKS:-2} ranks"
for kind; do
    case $kind in
    solve) try solve --incident 30,20 ;;
    sweep) try sweep --monostatic --theta 0:180:1 ;;
    *) echo "stops.sh: no run is called $kind" >&2 && exit 2 ;;
    esac
done
