#include "mesh/read/builder.h"

#include <inttypes.h>
#include <string.h>

/* The fourth power of a length must stay finite. */
#define COORDINATE_LIMIT 1e30

acefmm_status builder_check_point(place where, const double point[3]) {
    for (int axis = 0; axis < 3; axis++)
        if (!(fabs(point[axis]) <= COORDINATE_LIMIT))
            return DAMAGE_AT(where, "a coordinate is %g; it must be finite and at most %g in size",
                             point[axis], COORDINATE_LIMIT);
    return ACEFMM_SUCCESS;
}

static item_key label_key(const void *items, local_index node) {
    const builder *b = items;
    return (item_key){{(uint64_t)b->labels[node]}};
}

local_index builder_find_node(const builder *b, int64_t label) {
    if (b->labels) return index_set_find(&b->by_label, (item_key){{(uint64_t)label}});
    const int64_t node = label - b->first_label;
    return node >= 0 && node < b->growth.m->node_count ? (local_index)node : -1;
}

static acefmm_status tabulate_label(builder *b, local_index node, int64_t label) {
    local_index first = 0;
    TRY(GROW(b->scratch, b->labels, b->label_room, node + 1));
    b->labels[node] = label;
    return index_set_add(&b->by_label, node, &first);
}

static acefmm_status record_label(builder *b, local_index node, int64_t label) {
    if (node == 0) b->first_label = label;
    if (!b->labels) {
        if (label == b->first_label + node) return ACEFMM_SUCCESS;
        b->by_label = (index_set){.owner = b->scratch, .key_of = label_key, .items = b};
        for (local_index i = 0; i < node; i++) TRY(tabulate_label(b, i, b->first_label + i));
    }
    return tabulate_label(b, node, label);
}

acefmm_status builder_add_node(builder *b, place where, int64_t label, const double point[3]) {
    TRY(builder_check_point(where, point));
    const local_index known = builder_find_node(b, label);
    if (known >= 0) {
        const double *before = mesh_node(b->growth.m, known);
        if (before[0] == point[0] && before[1] == point[1] && before[2] == point[2]) return ACEFMM_SUCCESS;
        return DAMAGE_AT(where, "%s %" PRId64 " is defined twice, at different points", b->node_kind, label);
    }
    TRY(record_label(b, b->growth.m->node_count, label));
    return growth_add_node(&b->growth, point);
}

acefmm_status builder_check_corner_count(place where, int64_t count) {
    if (count <= CORNER_LIMIT) return ACEFMM_SUCCESS;
    return DAMAGE_AT(where, "a face has more than %d corners; triangulate it on export", CORNER_LIMIT);
}

/* Returns the first corner whose node is unknown, or the count if there is none. */
static int find_corners(const builder *b, const int64_t *labels, int count, local_index *nodes) {
    for (int c = 0; c < count; c++) {
        nodes[c] = builder_find_node(b, labels[c]);
        if (nodes[c] < 0) return c;
    }
    return count;
}

acefmm_status builder_add_face(builder *b, face f) {
    const size_t count = (size_t)f.corner_count;
    if (count < 3) return DAMAGE_AT(f.where, "%s %" PRId64 " has fewer than three corners", f.kind, f.number);
    b->origin.polygons += count > 3;
    if (b->membership) TRY(mesh_set_membership(b->growth.m, b->face_triangles, count - 2, b->membership));
    b->face_triangles += count - 2;
    local_index nodes[CORNER_LIMIT];
    if (!b->faces_wait && find_corners(b, b->corners, f.corner_count, nodes) == f.corner_count)
        return polygon_add(&b->growth, nodes, f.corner_count);

    b->faces_wait = true;
    TRY(GROW(b->scratch, b->waiting, b->waiting_room, b->waiting_count + 1));
    TRY(GROW(b->scratch, b->waiting_corners, b->waiting_corner_room, b->waiting_corner_count + count));
    b->waiting[b->waiting_count++] = f;
    memcpy(b->waiting_corners + b->waiting_corner_count, b->corners, count * sizeof *b->corners);
    b->waiting_corner_count += count;
    return ACEFMM_SUCCESS;
}

acefmm_status builder_read_face(builder *b, source *s, value_type count_type, value_type type,
                                int64_t number) {
    int64_t count = 0;
    TRY(value_count(s, count_type, "corners", &count));
    TRY(builder_check_corner_count(source_place(s), count));
    for (int c = 0; c < count; c++) TRY(value_integer(s, type, "a vertex number", &b->corners[c]));
    if (count >= 3) return builder_add_face(b, (face){source_place(s), "face", number, (int)count});
    b->origin.skipped++;
    return ACEFMM_SUCCESS;
}

acefmm_status builder_finish(builder *b) {
    const int64_t *labels = b->waiting_corners;
    for (size_t i = 0; i < b->waiting_count; i++) {
        const face *f = &b->waiting[i];
        local_index nodes[CORNER_LIMIT];
        const int missing = find_corners(b, labels, f->corner_count, nodes);
        if (missing < f->corner_count)
            return DAMAGE_AT(f->where, "%s %" PRId64 " uses %s %" PRId64 ", which is not defined", f->kind,
                             f->number, b->node_kind, labels[missing]);
        TRY(polygon_add(&b->growth, nodes, f->corner_count));
        labels += f->corner_count;
    }
    if (b->cells && builder_wants_groups(b)) TRY(builder_tolerate(b, builder_find_cell_walls(b)));
    return mesh_drop_empty_groups(b->growth.m);
}
