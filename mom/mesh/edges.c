#include "mesh/edges.h"

static local_index lower_node(const mesh *m, local_index side) {
    return MIN(side_start(m, side), side_end(m, side));
}

static local_index upper_node(const mesh *m, local_index side) {
    return MAX(side_start(m, side), side_end(m, side));
}

/* Turns the rising list of the sides with one lower node, linked through `ring` from `first`, into a ring for
   each upper node. latest[node] is the last side seen with that upper node, or -1. */
static void split_list(const mesh *m, local_index first, local_index *ring, local_index *latest) {
    for (local_index side = first, next = 0; side >= 0; side = next) {
        next = ring[side];
        const local_index upper = upper_node(m, side), before = latest[upper];
        const bool same_edge = before >= 0 && lower_node(m, before) == lower_node(m, side);
        ring[side] = same_edge ? ring[before] : side;
        if (same_edge) ring[before] = side;
        latest[upper] = side;
    }
}

acefmm_status edge_rings_create(pool *owner, const mesh *m, local_index **ring) {
    SCRATCH(scratch);
    local_index *first = NULL, *latest = NULL;
    TRY(NEW(owner, *ring, 3 * (size_t)m->triangle_count));
    TRY(NEW(&scratch, first, m->node_count));
    TRY(NEW(&scratch, latest, m->node_count));
    for (local_index node = 0; node < m->node_count; node++) first[node] = latest[node] = -1;
    for (local_index side = 3 * m->triangle_count - 1; side >= 0; side--) {
        (*ring)[side] = first[lower_node(m, side)];
        first[lower_node(m, side)] = side;
    }
    for (local_index node = 0; node < m->node_count; node++) split_list(m, first[node], *ring, latest);
    return ACEFMM_SUCCESS;
}
