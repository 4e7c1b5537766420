#include "mesh/repair/steps.h"

#include "mesh/groups.h"

#include <stdio.h>
#include <string.h>

/* One pass joins nearly all. Another is needed where a node lies on several parts that were sewn into one. */
enum { JOINING_PASSES = 4 };

void keep_triangle(mesh *m, local_index triangle, local_index place) {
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
        if (distinct && !triangle_is_flat(m, t))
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

/* A repeated triangle makes its edges junctions, or else is its own neighbour. Looking for that is much
   cheaper than the search for repeats. */
static acefmm_status inspect_edges(const mesh *m, bool *closed, bool *may_repeat) {
    SCRATCH(scratch);
    local_index *ring = NULL;
    TRY(edge_rings_create(&scratch, m, &ring));
    *closed = true;
    *may_repeat = false;
    for (local_index side = 0; side < 3 * m->triangle_count; side++) {
        *closed &= ring[side] != side;
        *may_repeat |= edge_is_junction(ring, side) ||
                       (ring[side] != side && ring[side] / 3 == ring[side_after(side)] / 3);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status drop_repeats_and_record(mesh *m, mesh_repairs *repairs) {
    bool may_repeat = false;
    TRY(inspect_edges(m, &repairs->closed, &may_repeat));
    if (may_repeat) TRY(drop_duplicate_triangles(m, repairs));
    if (repairs->duplicate_triangles > 0) TRY(inspect_edges(m, &repairs->closed, &may_repeat));
    repairs->triangles = m->triangle_count;
    for (local_index t = 0; t < m->triangle_count; t++) repairs->area += triangle_area(m, t);
    return ACEFMM_SUCCESS;
}

static acefmm_status close_cracks(mesh *m, mesh_repairs *repairs) {
    if (repairs->closed) return ACEFMM_SUCCESS;
    TRY(stitch_hanging_nodes(m, NULL, &repairs->hanging_nodes));
    if (repairs->hanging_nodes == 0) return ACEFMM_SUCCESS;
    TRY(drop_degenerate_triangles(m, repairs));
    return drop_duplicate_triangles(m, repairs);
}

/* Each pass searches the mesh anew, so the last one checks what the others did. If `is_last`, what it finds
   is recorded. */
static acefmm_status join_parts(mesh *m, const repair_options *options, mesh_repairs *repairs, bool is_last) {
    for (int pass = 0;; pass++) {
        SCRATCH(scratch);
        contact_map map;
        bool has_changed = false;
        TRY(find_contacts(&scratch, m, options, &map));
        if (!options->no_join && pass < JOINING_PASSES)
            TRY(join_sites(m, &map, options, repairs, &has_changed));
        if (!has_changed) return is_last ? record_faults(&map, options, repairs) : ACEFMM_SUCCESS;
    }
}

static bool has_slivers(const mesh *m) {
    for (local_index t = 0; t < m->triangle_count; t++)
        if (triangle_is_sliver(m, t)) return true;
    return false;
}

/* Closing cracks only splits triangles, and so makes thin ones where two nodes nearly coincide. Joining does
   the same job with good triangles. So it goes first if a trial shows that it is needed anyway, or that a
   mesh without slivers would get some. */
static acefmm_status should_join_first(const mesh *m, const repair_options *options, bool *answer) {
    SCRATCH(scratch);
    mesh trial = {&scratch, m->node_count, m->triangle_count, .nodes = m->nodes};
    mesh_repairs record = {0};
    contact_map map;
    TRY(NEW(&scratch, trial.triangles, 3 * (size_t)m->triangle_count));
    memcpy(trial.triangles, m->triangles, 3 * (size_t)m->triangle_count * sizeof *m->triangles);
    TRY(close_cracks(&trial, &record));
    if (record.hanging_nodes == 0 || trial.triangle_count == 0) return ACEFMM_SUCCESS;
    TRY(find_contacts(&scratch, &trial, options, &map));
    *answer = has_joinable_site(&map) || (has_slivers(&trial) && !has_slivers(m));
    return ACEFMM_SUCCESS;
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
    TRY(drop_repeats_and_record(m, repairs));
    bool joins_first = false;
    if (!repairs->closed && !options->no_join) TRY(should_join_first(m, options, &joins_first));
    if (joins_first) TRY(join_parts(m, options, repairs, false));
    TRY(close_cracks(m, repairs));
    if (m->triangle_count == 0) return FAIL(ACEFMM_ERROR_MESH, "the mesh has no triangle with an area");
    TRY(drop_unused_nodes(m, &repairs->unused_nodes));
    TRY(join_parts(m, options, repairs, true));
    return orient_parts(m, repairs);
}

void mesh_repairs_tell(const mesh_repairs *repairs, message_sink *messages) {
    char joints[sizeof(places_text) + 2];
    (void)snprintf(joints, sizeof joints, ": %s", fault_places_text(&repairs->joints).text);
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
        {"joined parts that touch or cross at", repairs->joints.count, "place", joints},
        {"dropped", repairs->buried_triangles, "triangle", " buried in the joined parts"},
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
