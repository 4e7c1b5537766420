#include "mesh/growth.h"

#include <string.h>

mesh_growth growth_begin(mesh *m) {
    return (mesh_growth){m, 3 * (size_t)m->node_count, 3 * (size_t)m->triangle_count};
}

acefmm_status growth_reserve(mesh_growth *g, size_t nodes, size_t triangles) {
    mesh *m = g->m;
    nodes += (size_t)m->node_count;
    triangles += (size_t)m->triangle_count;
    if (nodes > MESH_COUNT_LIMIT || triangles > MESH_COUNT_LIMIT)
        return FAIL(ACEFMM_ERROR_LIMIT, "a mesh can have at most %d nodes and as many triangles",
                    MESH_COUNT_LIMIT);
    if (3 * nodes > g->node_room) TRY(GROW(m->owner, m->nodes, g->node_room, 3 * nodes));
    if (3 * triangles > g->corner_room) TRY(GROW(m->owner, m->triangles, g->corner_room, 3 * triangles));
    return ACEFMM_SUCCESS;
}

acefmm_status growth_add_node(mesh_growth *g, const double point[3]) {
    TRY(growth_reserve(g, 1, 0));
    memcpy(mesh_node(g->m, g->m->node_count++), point, 3 * sizeof *point);
    return ACEFMM_SUCCESS;
}

acefmm_status growth_add_triangle(mesh_growth *g, local_index a, local_index b, local_index c) {
    TRY(growth_reserve(g, 0, 1));
    const local_index corners[3] = {a, b, c};
    memcpy(mesh_triangle(g->m, g->m->triangle_count++), corners, sizeof corners);
    return ACEFMM_SUCCESS;
}
