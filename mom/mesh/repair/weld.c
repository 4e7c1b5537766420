/* Merging nodes that coincide. */
#include "mesh/point_tree.h"
#include "mesh/repair/steps.h"

#include <string.h>

/* A node moves by at most this share of its longest edge, so that a tiny fine part beside a large one
   survives. It is chosen to change no triangle's shape by much. */
#define LOCAL_TOLERANCE 1e-2

typedef struct welding {
    const mesh *m;
    double *radius;      /* [node] how far it may move */
    local_index *target; /* [node] what it becomes; -1 until decided */
    local_index centre;
} welding;

acefmm_status drop_unused_nodes(mesh *m, local_index *dropped) {
    SCRATCH(scratch);
    local_index *number = NULL, kept = 0;
    TRY(NEW(&scratch, number, m->node_count));
    for (local_index side = 0; side < 3 * m->triangle_count; side++) number[m->triangles[side]] = 1;
    for (local_index node = 0; node < m->node_count; node++) {
        if (!number[node]) continue;
        memmove(mesh_node(m, kept), mesh_node(m, node), 3 * sizeof *m->nodes);
        number[node] = kept++;
    }
    for (local_index side = 0; side < 3 * m->triangle_count; side++)
        m->triangles[side] = number[m->triangles[side]];
    *dropped += m->node_count - kept;
    m->node_count = kept;
    return ACEFMM_SUCCESS;
}

static void set_radii(const mesh *m, double *radius) {
    const double tolerance = WELD_TOLERANCE * mesh_diagonal(m);
    for (local_index side = 0; side < 3 * m->triangle_count; side++) {
        const double allowed = MIN(tolerance, LOCAL_TOLERANCE * side_length(m, side));
        radius[side_start(m, side)] = MAX(radius[side_start(m, side)], allowed);
        radius[side_end(m, side)] = MAX(radius[side_end(m, side)], allowed);
    }
}

static void claim(const tree_point *point, void *context) {
    const welding *w = context;
    if (w->target[point->label] >= 0) return;
    const double radius = MIN(w->radius[w->centre], w->radius[point->label]);
    if (point_distance(point->position, mesh_node(w->m, w->centre)) <= radius)
        w->target[point->label] = w->centre;
}

/* Each node in turn takes in the free ones around it, so that a chain of close nodes cannot collapse. */
static acefmm_status choose_targets(welding *w) {
    SCRATCH(scratch);
    const mesh *m = w->m;
    tree_point *tree = NULL;
    TRY(NEW(&scratch, tree, m->node_count));
    for (local_index node = 0; node < m->node_count; node++) {
        tree[node] = tree_point_at(mesh_node(m, node), node);
        w->target[node] = -1;
    }
    point_tree_build(tree, m->node_count);
    for (local_index node = 0; node < m->node_count; node++) {
        if (w->target[node] >= 0) continue;
        w->target[node] = w->centre = node;
        point_search search = {.visit = claim, .context = w};
        for (int axis = 0; axis < 3; axis++) {
            search.lower[axis] = mesh_node(m, node)[axis] - w->radius[node];
            search.upper[axis] = mesh_node(m, node)[axis] + w->radius[node];
        }
        point_tree_search(tree, m->node_count, &search);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status weld_nodes(mesh *m, mesh_repairs *repairs) {
    SCRATCH(scratch);
    welding w = {.m = m};
    TRY(NEW(&scratch, w.radius, m->node_count));
    TRY(NEW(&scratch, w.target, m->node_count));
    set_radii(m, w.radius);
    TRY(choose_targets(&w));
    for (local_index side = 0; side < 3 * m->triangle_count; side++)
        m->triangles[side] = w.target[m->triangles[side]];
    return drop_unused_nodes(m, &repairs->welded_nodes);
}
