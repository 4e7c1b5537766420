/* Closing the cracks where a node of one triangle lies inside a side of another. No current could cross. */
#include "mesh/groups.h"
#include "mesh/growth.h"
#include "mesh/point_tree.h"
#include "mesh/repair/steps.h"

#include <stdlib.h>

/* A hanging node is within this share of a side's length from it, so that a split hardly bends it. It is also
   within twice the welding distance, since both it and the side's ends may have been moved that far. */
#define SIDE_TOLERANCE 1e-3
#define HANGING_TOLERANCE (2 * WELD_TOLERANCE)

typedef struct hanging_node {
    double along; /* distance from the start of the side */
    local_index node;
} hanging_node;

typedef struct stitching {
    mesh_growth growth;
    tree_point *tree; /* the nodes that may hang */
    local_index tree_count;
    double tolerance;

    /* The side in hand. */
    double start[3], direction[3], length;
    double margin; /* how far from it a node may hang */
    hanging_node *found;
    local_index found_count;
} stitching;

static void note_if_hanging(const tree_point *point, void *context) {
    stitching *s = context;
    double offset[3], across[3];
    subtract3(point->position, s->start, offset);
    cross3(offset, s->direction, across);
    const double along = dot3(offset, s->direction);
    if (norm3(across) <= s->margin && along > s->margin && along < s->length - s->margin)
        s->found[s->found_count++] = (hanging_node){along, point->label};
}

static int compare_along(const void *left, const void *right) {
    const hanging_node *a = left, *b = right;
    return a->along != b->along ? (a->along > b->along) - (a->along < b->along) : a->node - b->node;
}

static void find_hanging_nodes(stitching *s, local_index side) {
    const mesh *m = s->growth.m;
    const double *start = mesh_node(m, side_start(m, side)), *end = mesh_node(m, side_end(m, side));
    s->length = side_length(m, side);
    s->margin = MIN(s->tolerance, SIDE_TOLERANCE * s->length);
    s->found_count = 0;
    /* The pieces of a triangle no taller than the margin could fold over. */
    if (triangle_area(m, side / 3) <= s->margin * s->length) return;
    point_search search = {.visit = note_if_hanging, .context = s};
    for (int axis = 0; axis < 3; axis++) {
        s->start[axis] = start[axis];
        s->direction[axis] = (end[axis] - start[axis]) / s->length;
        search.lower[axis] = MIN(start[axis], end[axis]) - s->margin;
        search.upper[axis] = MAX(start[axis], end[axis]) + s->margin;
    }
    point_tree_search(s->tree, s->tree_count, &search);
    qsort(s->found, (size_t)s->found_count, sizeof *s->found, compare_along);
}

/* Makes the triangle a fan from the node opposite the side. */
static acefmm_status split_side(stitching *s, local_index side) {
    mesh *m = s->growth.m;
    const local_index end = side_end(m, side), apex = side_opposite_node(m, side);
    TRY(mesh_set_membership(m, (size_t)m->triangle_count, (size_t)s->found_count,
                            mesh_membership(m, side / 3)));
    m->triangles[side_after(side)] = s->found[0].node;
    for (local_index i = 0; i < s->found_count; i++) {
        const local_index next = i + 1 < s->found_count ? s->found[i + 1].node : end;
        TRY(growth_add_triangle(&s->growth, s->found[i].node, next, apex));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status gather_boundary_nodes(pool *scratch, stitching *s, const local_index *ring,
                                           const bool *candidates) {
    const mesh *m = s->growth.m;
    bool *on_boundary = NULL;
    TRY(NEW(scratch, on_boundary, m->node_count));
    for (local_index side = 0; side < 3 * m->triangle_count; side++)
        if (ring[side] == side) on_boundary[side_start(m, side)] = on_boundary[side_end(m, side)] = true;
    size_t room = 0;
    for (local_index node = 0; node < m->node_count; node++) {
        if (!on_boundary[node] || (candidates && !candidates[node])) continue;
        TRY(GROW(scratch, s->tree, room, s->tree_count + 1));
        s->tree[s->tree_count++] = tree_point_at(mesh_node(m, node), node);
    }
    point_tree_build(s->tree, s->tree_count);
    return NEW(scratch, s->found, s->tree_count);
}

/* Splits at most one side of each triangle. */
static acefmm_status stitch_once(mesh *m, const bool *candidates, local_index *splits) {
    SCRATCH(scratch);
    stitching s = {.growth = growth_begin(m)};
    local_index *ring = NULL;
    TRY(edge_rings_create(&scratch, m, &ring));
    TRY(gather_boundary_nodes(&scratch, &s, ring, candidates));
    if (s.tree_count == 0) return ACEFMM_SUCCESS;
    s.tolerance = HANGING_TOLERANCE * mesh_diagonal(m);
    const local_index triangles = m->triangle_count;
    for (local_index t = 0; t < triangles; t++)
        for (local_index side = 3 * t; side < 3 * t + 3; side++) {
            if (ring[side] != side) continue;
            find_hanging_nodes(&s, side);
            if (s.found_count == 0) continue;
            TRY(split_side(&s, side));
            *splits += s.found_count;
            break;
        }
    return ACEFMM_SUCCESS;
}

acefmm_status stitch_hanging_nodes(mesh *m, const bool *candidates, local_index *splits) {
    local_index before = -1;
    for (int side = 0; side < 3 && *splits != before; side++) {
        before = *splits;
        TRY(stitch_once(m, candidates, splits));
    }
    return ACEFMM_SUCCESS;
}
