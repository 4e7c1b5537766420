#!/usr/bin/env bash
# scaling.sh BUILD [POINTS...]: time and memory a point of a Laplace sum in a cube, as the points grow in number.
# Fails if either varies by more than 1.5 times. The default sizes need about 5 GB.
set -euo pipefail

build=${1:?usage: scaling.sh BUILD [POINTS...]}
shift
(($#)) || set -- 200000 2000000 20000000
for points; do
    "$build/bin/bench_sum" L1 "points=$points" threads=1 rows=50
done | awk '
function note(name, value) {
    if (value !~ /^[0-9.]+$/) failed = 1 # no comparison with NaN can be trusted in awk
    if (!(name in least) || value < least[name]) least[name] = value
    if (value > most[name]) most[name] = value
}
{ print }
/a point and vector:/ { note("time", $5); note("memory", $9) }
END {
    for (name in least) {
        printf "%s a point varies by %.2f times\n", name, most[name] / least[name]
        if (most[name] > 1.5 * least[name]) failed = 1
    }
    exit failed || !("time" in least)
}'
