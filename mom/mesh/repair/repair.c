#include "mesh/repair/steps.h"

#include "mesh/groups.h"

#include <string.h>

/* A triangle is degenerate if its height is under this share of its longest side. As with
   WELD_TOLERANCE, such a height may be only the rounding of the file. */
#define FLAT_TOLERANCE 1e-6

static void keep_triangle(mesh *m, local_index triangle, local_index place) {
    memmove(mesh_triangle(m, place), mesh_triangle(m, triangle), 3 * sizeof *m->triangles);
    if (m->groups) membership_put(&m->groups->of_triangles, (size_t)place, mesh_membership(m, triangle));
}

/* Three distinct nodes in a line leave a slit when their triangle goes, which is closed by splitting the
   neighbour across the long side. */
static acefmm_status drop_degenerate_triangles(mesh *m, mesh_repairs *repairs) {
    SCRATCH(scratch);
    bool *hangs = NULL;
    TRY(NEW(&scratch, hangs, m->node_count));
    local_index kept = 0, splits = 0;
    for (local_index t = 0; t < m->triangle_count; t++) {
        const local_index longest = triangle_longest_side(m, t), middle = side_opposite_node(m, longest);
        const bool distinct = middle != side_start(m, longest) && middle != side_end(m, longest);
        if (distinct && 2 * triangle_area(m, t) > FLAT_TOLERANCE * square(side_length(m, longest)))
            keep_triangle(m, t, kept++);
        else
            hangs[middle] |= distinct;
    }
    if (kept == m->triangle_count) return ACEFMM_SUCCESS;
    repairs->degenerate_triangles += m->triangle_count - kept;
    m->triangle_count = kept;
    return stitch_hanging_nodes(m, hangs, &splits);
}

static acefmm_status inherit_groups(mesh *m, local_index triangle, local_index duplicate) {
    membership set = mesh_membership(m, triangle);
    TRY(membership_merge(m->groups, &set, mesh_membership(m, duplicate)));
    return mesh_set_membership(m, (size_t)triangle, 1, set);
}

static acefmm_status drop_duplicate_triangles(mesh *m, mesh_repairs *repairs) {
    SCRATCH(scratch);
    index_set seen = {.owner = &scratch, .key_of = triangle_key, .items = m};
    TRY(index_set_reserve(&seen, (size_t)m->triangle_count));
    local_index kept = 0;
    for (local_index t = 0; t < m->triangle_count; t++) {
        local_index first = 0;
        keep_triangle(m, t, kept);
        TRY(index_set_add(&seen, kept, &first));
        if (first == kept)
            kept++;
        else if (m->groups)
            TRY(mesh_drop_faulty_groups(m, inherit_groups(m, first, kept)));
    }
    repairs->duplicate_triangles += m->triangle_count - kept;
    m->triangle_count = kept;
    return ACEFMM_SUCCESS;
}

static acefmm_status record_welded_mesh(const mesh *m, mesh_repairs *repairs) {
    SCRATCH(scratch);
    local_index *ring = NULL;
    TRY(edge_rings_create(&scratch, m, &ring));
    repairs->triangles = m->triangle_count;
    repairs->area = mesh_measure(m).area;
    repairs->closed = true;
    for (local_index side = 0; side < 3 * m->triangle_count; side++) repairs->closed &= ring[side] != side;
    return ACEFMM_SUCCESS;
}

static acefmm_status close_cracks(mesh *m, mesh_repairs *repairs) {
    if (repairs->closed) return ACEFMM_SUCCESS;
    TRY(stitch_hanging_nodes(m, NULL, &repairs->hanging_nodes));
    if (repairs->hanging_nodes == 0) return ACEFMM_SUCCESS;
    TRY(drop_degenerate_triangles(m, repairs));
    return drop_duplicate_triangles(m, repairs);
}

static acefmm_status check_contacts(const mesh *m, const repair_options *options, mesh_repairs *repairs) {
    SCRATCH(scratch);
    contact_map map;
    TRY(find_contacts(&scratch, m, options, &map));
    return record_faults(&map, options, repairs);
}

acefmm_status mesh_repair(mesh *m, mesh_repairs *repairs) {
    return mesh_repair_with(m, &(repair_options){0}, repairs);
}

acefmm_status mesh_repair_with(mesh *m, const repair_options *options, mesh_repairs *repairs) {
    mesh_repairs unwanted;
    if (!repairs) repairs = &unwanted;
    *repairs = (mesh_repairs){0};
    pool_drop(m->owner, m->closed);
    m->closed = NULL;
    TRY(drop_unused_nodes(m, &repairs->unused_nodes));
    TRY(weld_nodes(m, repairs));
    TRY(drop_degenerate_triangles(m, repairs));
    TRY(drop_duplicate_triangles(m, repairs));
    TRY(record_welded_mesh(m, repairs));
    TRY(close_cracks(m, repairs));
    if (m->triangle_count == 0) return FAIL(ACEFMM_ERROR_MESH, "the mesh has no triangle with an area");
    TRY(drop_unused_nodes(m, &repairs->unused_nodes));
    TRY(check_contacts(m, options, repairs));
    return orient_parts(m, repairs);
}

void mesh_repairs_tell(const mesh_repairs *repairs, message_sink *messages) {
    const struct {
        const char *before;
        local_index count;
        const char *noun, *after;
    } steps[] = {
        {"dropped", repairs->unused_nodes, "node", " of no triangle"},
        {"welded", repairs->welded_nodes, "coincident node", ""},
        {"dropped", repairs->degenerate_triangles, "degenerate triangle", ""},
        {"dropped", repairs->duplicate_triangles, "duplicate triangle", ""},
        {"closed cracks at", repairs->hanging_nodes, "hanging node", ""},
        {"reversed the winding of", repairs->flipped_triangles, "triangle", ""},
        {"found", repairs->closed_parts, "closed part", ""},
        {"found", repairs->cavities, "cavity wall", " among them, wound to face the hollow"},
        {"found", repairs->open_parts, "open part", ""},
        {"found", repairs->boundary_edges, "boundary edge", ""},
        {"found", repairs->junction_edges, "junction edge", ""},
    };
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        if (steps[i].count > 0)
            message_note(messages, "%s %d %s%s%s", steps[i].before, steps[i].count, steps[i].noun,
                         steps[i].count > 1 ? "s" : "", steps[i].after);
    warn_of_faults(repairs, messages);
}
