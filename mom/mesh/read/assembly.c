#include "mesh/read/assembly.h"

#include <inttypes.h>
#include <string.h>

/* The fourth power of a length must stay finite. */
#define COORDINATE_LIMIT 1e30

acefmm_status assembly_check_point(place where, const double point[3]) {
    for (int axis = 0; axis < 3; axis++)
        if (!(fabs(point[axis]) <= COORDINATE_LIMIT))
            return DAMAGE_AT(where, "a coordinate is %g; it must be finite and at most %g in size",
                             point[axis], COORDINATE_LIMIT);
    return ACEFMM_SUCCESS;
}

static item_key label_key(const void *items, local_index node) {
    const assembly *a = items;
    return (item_key){{(uint64_t)a->labels[node]}};
}

local_index assembly_find_node(const assembly *a, int64_t label) {
    if (a->labels) return index_set_find(&a->by_label, (item_key){{(uint64_t)label}});
    const int64_t node = label - a->first_label;
    return node >= 0 && node < a->growth.m->node_count ? (local_index)node : -1;
}

static acefmm_status tabulate_label(assembly *a, local_index node, int64_t label) {
    local_index first = 0;
    TRY(GROW(a->scratch, a->labels, a->label_room, node + 1));
    a->labels[node] = label;
    return index_set_add(&a->by_label, node, &first);
}

static acefmm_status record_label(assembly *a, local_index node, int64_t label) {
    if (node == 0) a->first_label = label;
    if (!a->labels) {
        if (label == a->first_label + node) return ACEFMM_SUCCESS;
        a->by_label = (index_set){.owner = a->scratch, .key_of = label_key, .items = a};
        for (local_index i = 0; i < node; i++) TRY(tabulate_label(a, i, a->first_label + i));
    }
    return tabulate_label(a, node, label);
}

acefmm_status assembly_add_node(assembly *a, place where, int64_t label, const double point[3]) {
    TRY(assembly_check_point(where, point));
    const local_index known = assembly_find_node(a, label);
    if (known >= 0) {
        const double *before = mesh_node(a->growth.m, known);
        if (before[0] == point[0] && before[1] == point[1] && before[2] == point[2]) return ACEFMM_SUCCESS;
        return DAMAGE_AT(where, "%s %" PRId64 " is defined twice, at different points", a->node_kind, label);
    }
    TRY(record_label(a, a->growth.m->node_count, label));
    return growth_add_node(&a->growth, point);
}

acefmm_status assembly_check_corner_count(place where, int64_t count) {
    if (count <= CORNER_LIMIT) return ACEFMM_SUCCESS;
    return DAMAGE_AT(where, "a face has more than %d corners; triangulate it on export", CORNER_LIMIT);
}

/* Returns the first corner whose node is unknown, or the count if there is none. */
static int find_corners(const assembly *a, const int64_t *labels, int count, local_index *nodes) {
    for (int c = 0; c < count; c++) {
        nodes[c] = assembly_find_node(a, labels[c]);
        if (nodes[c] < 0) return c;
    }
    return count;
}

acefmm_status assembly_add_face(assembly *a, face f) {
    const size_t count = (size_t)f.corner_count;
    if (count < 3) return DAMAGE_AT(f.where, "%s %" PRId64 " has fewer than three corners", f.kind, f.number);
    a->origin.polygons += count > 3;
    local_index nodes[CORNER_LIMIT];
    if (!a->faces_wait && find_corners(a, a->corners, f.corner_count, nodes) == f.corner_count)
        return polygon_add(&a->growth, nodes, f.corner_count);

    a->faces_wait = true;
    TRY(GROW(a->scratch, a->waiting, a->waiting_room, a->waiting_count + 1));
    TRY(GROW(a->scratch, a->waiting_corners, a->waiting_corner_room, a->waiting_corner_count + count));
    a->waiting[a->waiting_count++] = f;
    memcpy(a->waiting_corners + a->waiting_corner_count, a->corners, count * sizeof *a->corners);
    a->waiting_corner_count += count;
    return ACEFMM_SUCCESS;
}

acefmm_status assembly_read_face(assembly *a, source *s, value_type count_type, value_type type,
                                 int64_t number) {
    int64_t count = 0;
    TRY(value_count(s, count_type, "corners", &count));
    TRY(assembly_check_corner_count(source_place(s), count));
    for (int c = 0; c < count; c++) TRY(value_integer(s, type, "a vertex number", &a->corners[c]));
    if (count >= 3) return assembly_add_face(a, (face){source_place(s), "face", number, (int)count});
    a->origin.skipped++;
    return ACEFMM_SUCCESS;
}

acefmm_status assembly_finish(assembly *a) {
    const int64_t *labels = a->waiting_corners;
    for (size_t i = 0; i < a->waiting_count; i++) {
        const face *f = &a->waiting[i];
        local_index nodes[CORNER_LIMIT];
        const int missing = find_corners(a, labels, f->corner_count, nodes);
        if (missing < f->corner_count)
            return DAMAGE_AT(f->where, "%s %" PRId64 " uses %s %" PRId64 ", which is not defined", f->kind,
                             f->number, a->node_kind, labels[missing]);
        TRY(polygon_add(&a->growth, nodes, f->corner_count));
        labels += f->corner_count;
    }
    return ACEFMM_SUCCESS;
}
