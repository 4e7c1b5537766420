/* The rounds of remeshing: cut the surface into patches, have Gmsh fill them, and verify the result. */
#include "mesh/remesh/remesh.h"

#include "mesh/remesh/fill.h"

#include <string.h>

/* A patch is flat after MOST_CUTS rounds, but each cut may spoil a neighbour, which then takes its own. */
enum { MOST_FILLINGS = 3 * MOST_CUTS };

typedef struct filled {
    outlines outlines;
    mesh fresh;
    local_index *patch_of;
} filled;

/* A patch that needs a remedy, if possible one that can still get it; or null. */
static const patch *faulty_patch(const atlas *a) {
    const patch *found = NULL;
    for (const patch *p = a->patches; p < a->patches + a->patch_count; p++)
        if (p->needs && (!found || patch_is_flat(a, found))) found = p;
    return found;
}

static acefmm_status give_up(const atlas *a, const patch *p) {
    const double *at = mesh_corner(a->m, a->members[p->first], 0);
    return FAIL(
        ACEFMM_ERROR_MESH,
        "Gmsh cannot remesh the surface faithfully near (%.4g, %.4g, %.4g) m: mend it there, or solve "
        "the mesh as it is",
        at[0], at[1], at[2]);
}

/* Each pass cuts some triangles once more, so this ends. */
static acefmm_status draw_outlines(pool *owner, atlas *a, outlines *o) {
    for (;;) {
        pool_release(owner);
        TRY(atlas_cut(a));
        TRY(outlines_create(owner, a, o));
        TRY(outlines_check(a, o));
        const patch *faulty = faulty_patch(a);
        if (!faulty) return ACEFMM_SUCCESS;
        if (patch_is_flat(a, faulty)) return give_up(a, faulty);
    }
}

/* Gmsh's second algorithm is for a crash, and for flat patches that its first has failed on. */
static acefmm_status fill_until_faithful(pool *owner, atlas *a, filled *f) {
    WORKSPACE(space);
    TRY(workspace_open(&space));
    for (int round = 1, algorithm = FRONTAL_DELAUNAY;; round++) {
        TRY(draw_outlines(owner, a, &f->outlines));
        const acefmm_status status =
            atlas_fill(&space, a, &f->outlines, algorithm, owner, &f->fresh, &f->patch_of);
        if (status != ACEFMM_ERROR_MESH || algorithm == MESH_ADAPT) TRY(status);
        if (status == ACEFMM_SUCCESS) {
            TRY(atlas_verify(a, &f->outlines, &f->fresh, f->patch_of));
            const patch *faulty = faulty_patch(a);
            if (!faulty) return ACEFMM_SUCCESS;
            if (round >= MOST_FILLINGS || (patch_is_flat(a, faulty) && algorithm == MESH_ADAPT))
                return give_up(a, faulty);
            if (!patch_is_flat(a, faulty)) continue;
        }
        algorithm = MESH_ADAPT;
    }
}

acefmm_status mesh_replace(mesh *m, const mesh *fresh, const membership *memberships) {
    mesh next = *m;
    membership_array array = {0};
    TRY(NEW(m->owner, next.nodes, 3 * (size_t)fresh->node_count));
    TRY(NEW(m->owner, next.triangles, 3 * (size_t)fresh->triangle_count));
    if (m->groups) TRY(membership_reserve(m->groups, &array, (size_t)fresh->triangle_count));
    for (local_index t = 0; m->groups && t < fresh->triangle_count; t++)
        membership_put(&array, (size_t)t, memberships[t]);
    if (m->groups) {
        pool_drop(&m->groups->memory, m->groups->of_triangles.bytes);
        m->groups->of_triangles = array;
    }
    memcpy(next.nodes, fresh->nodes, 3 * sizeof *m->nodes * (size_t)fresh->node_count);
    memcpy(next.triangles, fresh->triangles, 3 * sizeof *m->triangles * (size_t)fresh->triangle_count);
    next.node_count = fresh->node_count;
    next.triangle_count = fresh->triangle_count;
    next.closed = NULL;
    pool_drop(m->owner, m->nodes);
    pool_drop(m->owner, m->triangles);
    pool_drop(m->owner, m->closed);
    *m = next;
    return ACEFMM_SUCCESS;
}

/* No patch reaches across the border of a group. */
acefmm_status mesh_remesh(mesh *m, const mesh_sizes *sizes) {
    SCRATCH(lasting);
    SCRATCH(of_round);
    atlas a;
    filled f;
    TRY(atlas_create(&lasting, m, sizes, &a));
    TRY(fill_until_faithful(&of_round, &a, &f));
    membership *memberships = NULL;
    TRY(NEW(&of_round, memberships, f.fresh.triangle_count));
    for (local_index t = 0; t < f.fresh.triangle_count; t++)
        memberships[t] = mesh_membership(m, a.members[a.patches[f.patch_of[t]].first]);
    return mesh_replace(m, &f.fresh, memberships);
}
