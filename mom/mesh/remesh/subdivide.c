/* Refinement. Each round halves every edge that is too long. Whether an edge is halved depends on it alone,
   so the triangles on both sides agree; and a triangle's longest side is always among those halved, which
   keeps its angles from shrinking round after round. */
#include "mesh/remesh/subdivide.h"

#include "mesh/edges.h"
#include "mesh/groups.h"
#include "mesh/growth.h"

/* Refinement is refused if even perfect triangles would come to more than this, which is more often a
   wrong unit than meant. Chosen. */
#define TRIANGLE_LIMIT 1e8

/* Sets middle[side] to the node added on it, or to -1, and counts the triangles to be added. */
static acefmm_status add_midpoints(mesh *m, double max_edge, local_index *middle, size_t *added) {
    SCRATCH(scratch);
    mesh_growth growth = growth_begin(m);
    local_index *ring = NULL;
    TRY(edge_rings_create(&scratch, m, &ring));
    for (local_index last = 0; last < 3 * m->triangle_count; last++) {
        if (ring[last] > last) continue;
        const local_index node = side_length(m, last) > max_edge ? m->node_count : -1;
        local_index side = last;
        do {
            middle[side] = node;
            *added += node >= 0;
            side = ring[side];
        } while (side != last);
        if (node < 0) continue;
        const double *a = mesh_node(m, side_start(m, last)), *b = mesh_node(m, side_end(m, last));
        TRY(growth_add_node(&growth, (double[]){(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2}));
    }
    return ACEFMM_SUCCESS;
}

/* The triangle is (a, b, c) with ab its longest side. */
static acefmm_status split_triangle(const mesh *m, local_index triangle, const local_index *middle,
                                    mesh_growth *pieces) {
    const local_index side = triangle_longest_side(m, triangle);
    const local_index a = side_start(m, side), b = side_end(m, side), c = side_opposite_node(m, side);
    const local_index ab = middle[side], bc = middle[side_after(side)],
                      ca = middle[side_after(side_after(side))];
    if (ab < 0) {
        const local_index *corners = mesh_triangle(m, triangle);
        return growth_add_triangle(pieces, corners[0], corners[1], corners[2]);
    }
    TRY(growth_add_triangle(pieces, a, ab, ca >= 0 ? ca : c));
    TRY(growth_add_triangle(pieces, ab, b, bc >= 0 ? bc : c));
    if (bc >= 0 && ca >= 0) {
        TRY(growth_add_triangle(pieces, ab, bc, ca));
        return growth_add_triangle(pieces, ca, bc, c);
    }
    if (bc >= 0) return growth_add_triangle(pieces, ab, bc, c);
    return ca >= 0 ? growth_add_triangle(pieces, ab, c, ca) : ACEFMM_SUCCESS;
}

static acefmm_status halve_long_edges(mesh *m, double max_edge) {
    SCRATCH(scratch);
    local_index *middle = NULL;
    size_t count = (size_t)m->triangle_count;
    TRY(NEW(&scratch, middle, 3 * count));
    TRY(add_midpoints(m, max_edge, middle, &count));
    mesh finer = {.owner = m->owner};
    mesh_growth pieces = growth_begin(&finer);
    TRY(growth_reserve(&pieces, 0, count));
    if (m->closed) TRY(NEW(m->owner, finer.closed, count));
    membership_array memberships = {0};
    if (m->groups) TRY(membership_reserve(m->groups, &memberships, count));
    for (local_index t = 0; t < m->triangle_count; t++) {
        const local_index first = finer.triangle_count;
        TRY(split_triangle(m, t, middle, &pieces));
        for (local_index i = first; m->closed && i < finer.triangle_count; i++)
            finer.closed[i] = m->closed[t];
        for (local_index i = first; m->groups && i < finer.triangle_count; i++)
            membership_put(&memberships, (size_t)i, mesh_membership(m, t));
    }
    if (m->groups) {
        pool_drop(&m->groups->memory, m->groups->of_triangles.bytes);
        m->groups->of_triangles = memberships;
    }
    pool_drop(m->owner, m->triangles);
    pool_drop(m->owner, m->closed);
    m->triangles = finer.triangles;
    m->triangle_count = finer.triangle_count;
    m->closed = finer.closed;
    return ACEFMM_SUCCESS;
}

acefmm_status mesh_subdivision_size(const mesh *m, double max_edge, double *fewest) {
    if (!(max_edge > 0) || !isfinite(max_edge))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the longest edge allowed is %g; it must be positive and finite",
                    max_edge);
    const mesh_measures measures = mesh_measure(m);
    *fewest = MAX(measures.area / max_edge / max_edge / (sqrt(3) / 4),
                  m->triangle_count * measures.mean_edge / max_edge);
    if (*fewest > MAX(TRIANGLE_LIMIT, m->triangle_count))
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "edges of at most %g on a mesh %g across would take over %.2g triangles, and the limit "
                    "is %.0e; check the unit",
                    max_edge, measures.diagonal, *fewest, TRIANGLE_LIMIT);
    return ACEFMM_SUCCESS;
}

acefmm_status mesh_subdivide(mesh *m, double max_edge) {
    double fewest = 0;
    TRY(mesh_subdivision_size(m, max_edge, &fewest));
    for (double longest = mesh_measure(m).longest_edge; longest > max_edge;) {
        TRY(halve_long_edges(m, max_edge));
        const double before = longest;
        longest = mesh_measure(m).longest_edge;
        if (longest >= before)
            return FAIL(ACEFMM_ERROR_LIMIT,
                        "edges of %g are lost in the rounding of the coordinates; move "
                        "the mesh toward the origin",
                        max_edge);
    }
    return ACEFMM_SUCCESS;
}
