#include "mesh/edges.h"

/* Chains the triangles of one edge, the closed ones first. */
static void add_edge(const mesh *m, const local_index *ring, local_index last, mesh_basis *basis) {
    local_index previous = -1;
    for (int pass = 0; pass < 2; pass++) {
        local_index side = last;
        do {
            side = ring[side];
            const local_index triangle = side / 3;
            if ((m->closed && m->closed[triangle]) != (pass == 0)) continue;
            if (previous >= 0) {
                local_index *pair = basis->triangles + 2 * (size_t)basis->count++;
                pair[0] = previous;
                pair[1] = triangle;
            }
            previous = triangle;
        } while (side != last);
    }
}

acefmm_status mesh_basis_create(pool *owner, const mesh *m, mesh_basis *basis) {
    SCRATCH(scratch);
    local_index *ring = NULL;
    TRY(edge_rings_create(&scratch, m, &ring));
    size_t count = 0;
    for (local_index side = 0; side < 3 * m->triangle_count; side++) count += ring[side] > side;
    *basis = (mesh_basis){0};
    TRY(NEW(owner, basis->triangles, 2 * count));
    for (local_index side = 0; side < 3 * m->triangle_count; side++)
        if (ring[side] < side) add_edge(m, ring, side, basis);
    return ACEFMM_SUCCESS;
}
