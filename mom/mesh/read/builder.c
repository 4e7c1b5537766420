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

/* Positions here count from the first node of the part. */
static item_key label_key(const void *items, local_index position) {
    const builder *b = items;
    return (item_key){{(uint64_t)b->labels[position]}};
}

local_index builder_find_node(const builder *b, int64_t label) {
    const int64_t position =
        b->labels ? index_set_find(&b->by_label, (item_key){{(uint64_t)label}}) : label - b->first_label;
    const bool known = position >= 0 && position < b->growth.m->node_count - b->first_node;
    return known ? b->first_node + (local_index)position : -1;
}

static acefmm_status tabulate_label(builder *b, local_index position, int64_t label) {
    local_index first = 0;
    TRY(GROW(b->scratch, b->labels, b->label_room, position + 1));
    b->labels[position] = label;
    return index_set_add(&b->by_label, position, &first);
}

static acefmm_status record_label(builder *b, local_index position, int64_t label) {
    if (position == 0) b->first_label = label;
    if (!b->labels) {
        if (label == b->first_label + position) return ACEFMM_SUCCESS;
        b->by_label = (index_set){.owner = b->scratch, .key_of = label_key, .items = b};
        for (local_index i = 0; i < position; i++) TRY(tabulate_label(b, i, b->first_label + i));
    }
    return tabulate_label(b, position, label);
}

acefmm_status builder_add_node(builder *b, place where, int64_t label, const double point[3]) {
    TRY(builder_check_point(where, point));
    const local_index known = builder_find_node(b, label);
    if (known >= 0) {
        const double *before = mesh_node(b->growth.m, known);
        if (before[0] == point[0] && before[1] == point[1] && before[2] == point[2]) return ACEFMM_SUCCESS;
        return DAMAGE_AT(where, "%s %" PRId64 " is defined twice, at different points", b->node_kind, label);
    }
    TRY(record_label(b, b->growth.m->node_count - b->first_node, label));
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

typedef struct waiting_element {
    file_element element;
    local_index cell; /* or -1 for a face */
} waiting_element;

static acefmm_status keep_waiting(builder *b, waiting_element w) {
    const size_t count = (size_t)w.element.corner_count;
    TRY(GROW(b->scratch, b->waiting, b->waiting_room, b->waiting_count + 1));
    TRY(GROW(b->scratch, b->waiting_corners, b->waiting_corner_room, b->waiting_corner_count + count));
    b->waiting[b->waiting_count++] = w;
    memcpy(b->waiting_corners + b->waiting_corner_count, b->corners, count * sizeof *b->corners);
    b->waiting_corner_count += count;
    return ACEFMM_SUCCESS;
}

static acefmm_status add_polygon(builder *b, local_index *nodes, int count) {
    if (count == 4) {
        TRY(GROW(b->scratch, b->quadrilaterals, b->quadrilateral_room, b->quadrilateral_count + 1));
        b->quadrilaterals[b->quadrilateral_count++] = b->growth.m->triangle_count;
    }
    return polygon_add(&b->growth, nodes, count);
}

acefmm_status builder_add_face(builder *b, file_element f) {
    const size_t count = (size_t)f.corner_count;
    if (count < 3) return DAMAGE_AT(f.where, "%s %" PRId64 " has fewer than three corners", f.kind, f.number);
    b->origin.polygons += count > 3;
    if (b->membership) TRY(mesh_set_membership(b->growth.m, b->face_triangles, count - 2, b->membership));
    b->face_triangles += count - 2;
    local_index nodes[CORNER_LIMIT];
    if (!b->faces_wait && find_corners(b, b->corners, f.corner_count, nodes) == f.corner_count)
        return add_polygon(b, nodes, f.corner_count);
    b->faces_wait = true;
    return keep_waiting(b, (waiting_element){f, -1});
}

static acefmm_status add_cell(builder *b, file_element e) {
    const size_t first = b->cell_corner_count;
    if (b->cell_count == CELL_LIMIT)
        return DAMAGE_AT(e.where, "there are more than %d volume elements; export the surface alone",
                         CELL_LIMIT);
    TRY(GROW(b->scratch, b->cells, b->cell_room, b->cell_count + 1));
    TRY(GROW(b->scratch, b->cell_corners, b->cell_corner_room, first + MOST_CELL_CORNERS));
    b->cells[b->cell_count++] = (cell){(local_index)first, e.corner_count, b->membership};
    b->cell_corner_count += (size_t)e.corner_count;
    b->origin.cells++;
    if (find_corners(b, b->corners, e.corner_count, b->cell_corners + first) == e.corner_count)
        return ACEFMM_SUCCESS;
    return keep_waiting(b, (waiting_element){e, b->cell_count - 1});
}

acefmm_status builder_add_element(builder *b, file_element e, element_shape shape) {
    b->origin.skipped += shape.corners == 0;
    if (shape.corners == 0) return ACEFMM_SUCCESS;
    b->origin.curved += shape.nodes > shape.corners;
    e.corner_count = shape.corners;
    return shape.is_cell ? add_cell(b, e) : builder_add_face(b, e);
}

acefmm_status builder_read_face(builder *b, source *s, value_type count_type, value_type type,
                                int64_t number) {
    int64_t count = 0;
    TRY(value_count(s, count_type, "corners", &count));
    TRY(builder_check_corner_count(source_place(s), count));
    for (int c = 0; c < count; c++) TRY(value_integer(s, type, "a vertex number", &b->corners[c]));
    if (count >= 3) return builder_add_face(b, (file_element){source_place(s), "face", number, (int)count});
    b->origin.skipped++;
    return ACEFMM_SUCCESS;
}

static acefmm_status add_waiting(builder *b, const waiting_element *w, const int64_t *labels) {
    const file_element *e = &w->element;
    local_index polygon[CORNER_LIMIT];
    local_index *nodes = w->cell < 0 ? polygon : b->cell_corners + b->cells[w->cell].first_corner;
    const int missing = find_corners(b, labels, e->corner_count, nodes);
    if (missing < e->corner_count)
        return DAMAGE_AT(e->where, "%s %" PRId64 " uses %s %" PRId64 ", which is not defined", e->kind,
                         e->number, b->node_kind, labels[missing]);
    return w->cell < 0 ? add_polygon(b, nodes, e->corner_count) : ACEFMM_SUCCESS;
}

acefmm_status builder_end_part(builder *b) {
    for (size_t i = 0, corner = 0; i < b->waiting_count; i++) {
        TRY(add_waiting(b, &b->waiting[i], b->waiting_corners + corner));
        corner += (size_t)b->waiting[i].element.corner_count;
    }
    b->waiting_count = b->waiting_corner_count = 0;
    b->faces_wait = false;
    pool_drop(b->scratch, b->labels);
    pool_drop(b->scratch, b->by_label.slots);
    b->labels = NULL;
    b->label_room = 0;
    b->by_label = (index_set){0};
    b->first_node = b->growth.m->node_count;
    return ACEFMM_SUCCESS;
}

acefmm_status builder_finish(builder *b, place file) {
    TRY(builder_end_part(b));
    if (b->cell_count > 0) TRY(builder_add_skin(b, file));
    return mesh_drop_empty_groups(b->growth.m);
}

void builder_keep_warning(builder *b) {
    mesh_origin *origin = &b->origin;
    if (origin->warning_count == ORIGIN_WARNING_LIMIT) return;
    (void)snprintf(origin->warnings[origin->warning_count++], MESSAGE_BYTES, "%s", acefmm_error_message());
}
