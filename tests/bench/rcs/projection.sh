#!/usr/bin/env bash
# projection.sh DIAMETER RANKS [UNKNOWNS]: a model of one rank's flops, traffic and memory in a product on a
# sphere of DIAMETER wavelengths, at the default tolerance. It runs nothing; scaling.sh gives counts to check it by.
set -euo pipefail

awk -v diameter="${1:?usage: projection.sh DIAMETER RANKS [UNKNOWNS]}" -v ranks="${2:?}" -v unknowns="${3:-0}" '
function least(a, b) { return a < b ? a : b }

# The side of the grid of directions for a box, as the planner finds it: a pattern has 8 side^2 of them.
function side_of(size) { return size < 0.3 ? 5 : size < 0.6 ? 6 : 4.75 * size + 2.6 * size ^ (1 / 8) }

# Of one line through a filter: by a matrix, or from a side of 100 by FFTs.
function line_flops(child, parent) {
    return child < 100 ? 32 * child * parent : 40 * (child * log(16 * child) + parent * log(8 * parent)) / log(2)
}

BEGIN {
    if (unknowns == 0) unknowns = 1080 * diameter ^ 2
    flops = 17500 * unknowns / ranks # leaves and near field
    memory = 3350 * unknowns / ranks # those, the mesh and GMRES
    for (size = 0.258; size < diameter / 3; size *= 2) {
        boxes = 4.5 * (diameter / size) ^ 2 - 3 * diameter / size
        own = boxes / ranks
        side = side_of(size)
        pattern = 128 * side ^ 2
        flops += own * 45 * pattern
        if (2 * size < diameter / 3) {
            parent = side_of(2 * size)
            flops += own * 4 * ((side + parent) * line_flops(side, parent) + 112 * parent ^ 2 + 48 * side ^ 2)
        }
        # Ghosts fill a rim around the own boxes. A share of a box takes that share of its 45 sources.
        ghosts = own >= 1 ? least(boxes - own, 12 * sqrt(own) + 36) : 48 * own
        shared = ranks == 1 ? 0 : least(2, 1 + own)
        sent += pattern * (ghosts + 4 * shared * (own >= 1 ? 0.5 : 1 - own / 2))
        memory += pattern * (own * (size < 0.6 ? 2 : 1) + 2 * ghosts + 3 * shared + 28 * least(own, 1))
        work = 0.9 * pattern
    }
    printf "%d unknowns on %d ranks, for each rank: %.3g Gflop and %.3g MB sent a product, %.3g MB allocated\n",
        unknowns, ranks, flops / 1e9, sent / 1e6, (memory + work) / 1e6
}'
