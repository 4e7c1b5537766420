/* The $Elements section of a Gmsh file. */
#include "mesh/read/gmsh.h"

#include <inttypes.h>
#include <stdlib.h>

/* Corners come first among an element's nodes. Points and lines are given none. */
typedef struct element_type {
    int16_t nodes, corners, cell_corners; /* of a face, and of a volume */
} element_type;

static const element_type element_types[] = {
    /* triangles */
    [2] = {3, 3, 0},
    [9] = {6, 3, 0},
    [20] = {9, 3, 0},
    [21] = {10, 3, 0},
    [22] = {12, 3, 0},
    [23] = {15, 3, 0},
    [24] = {15, 3, 0},
    [25] = {21, 3, 0},
    [42] = {28, 3, 0},
    [43] = {36, 3, 0},
    [44] = {45, 3, 0},
    [45] = {55, 3, 0},
    [46] = {66, 3, 0},
    /* quadrilaterals */
    [3] = {4, 4, 0},
    [10] = {9, 4, 0},
    [16] = {8, 4, 0},
    [36] = {16, 4, 0},
    [37] = {25, 4, 0},
    [38] = {36, 4, 0},
    [39] = {12, 4, 0},
    [40] = {16, 4, 0},
    [41] = {20, 4, 0},
    [47] = {49, 4, 0},
    [48] = {64, 4, 0},
    [49] = {81, 4, 0},
    [50] = {100, 4, 0},
    [51] = {121, 4, 0},
    /* points and lines */
    [15] = {1, 0, 0},
    [1] = {2, 0, 0},
    [8] = {3, 0, 0},
    [26] = {4, 0, 0},
    [27] = {5, 0, 0},
    [28] = {6, 0, 0},
    [62] = {7, 0, 0},
    [63] = {8, 0, 0},
    [64] = {9, 0, 0},
    [65] = {10, 0, 0},
    [66] = {11, 0, 0},
    /* volumes */
    [4] = {4, 0, 4},
    [5] = {8, 0, 8},
    [6] = {6, 0, 6},
    [7] = {5, 0, 5},
    [11] = {10, 0, 4},
    [12] = {27, 0, 8},
    [13] = {18, 0, 6},
    [14] = {14, 0, 5},
    [17] = {20, 0, 8},
    [18] = {15, 0, 6},
    [19] = {13, 0, 5},
    [29] = {20, 0, 4},
    [30] = {35, 0, 4},
    [31] = {56, 0, 4},
    [32] = {22, 0, 4},
    [33] = {28, 0, 4},
    [71] = {84, 0, 4},
    [72] = {120, 0, 4},
    [73] = {165, 0, 4},
    [74] = {220, 0, 4},
    [75] = {286, 0, 4},
    [90] = {40, 0, 6},
    [91] = {75, 0, 6},
    [92] = {64, 0, 8},
    [93] = {125, 0, 8},
    [94] = {216, 0, 8},
    [99] = {32, 0, 8},
    [106] = {126, 0, 6},
    [118] = {30, 0, 5},
    [119] = {55, 0, 5},
    [137] = {16, 0, 4},
};

/* An unknown type has no nodes. */
static element_type type_of(int64_t code) {
    return code >= 0 && code < (int64_t)COUNT_OF(element_types) ? element_types[code] : (element_type){0};
}

/* Before version 4, an element's first tag is its physical group, or 0, and the second its entity. */
typedef struct element_tags {
    int64_t physical, entity;
} element_tags;

static acefmm_status read_tags(const gmsh *g, element_type type, int64_t count, element_tags *tags) {
    const bool has_physical = count > 0 && type.corners + type.cell_corners > 0;
    if (has_physical) TRY(gmsh_read_tag(g, "a tag", &tags->physical));
    tags->physical = llabs(tags->physical);
    const bool has_entity = count > 1 && type.cell_corners > 0 && tags->physical > 0;
    if (has_entity) TRY(gmsh_read_tag(g, "a tag", &tags->entity));
    if (type.corners > 0)
        TRY(builder_enter_group(g->b, source_place(g->s), tags->physical ? tags->physical : NO_GROUP_NUMBER));
    return values_skip(g->s, INT32, "a tag", count - has_physical - has_entity);
}

static acefmm_status add_cell(builder *b, place where, element_tags tags, int corners) {
    local_index group = 0;
    TRY(builder_find_volume(b, where, tags.physical, tags.entity, &group));
    return builder_add_cell(b, where, group, corners);
}

static acefmm_status read_cell_corners(const gmsh *g, element_tags tags, int corners) {
    for (int c = 0; c < corners; c++) TRY(gmsh_read_tag(g, "a node number", &g->b->corners[c]));
    if (!builder_wants_groups(g->b)) return ACEFMM_SUCCESS;
    return builder_tolerate(g->b, add_cell(g->b, source_place(g->s), tags, corners));
}

/* What follows an element's number and type: its tags and its nodes. */
static acefmm_status read_element(const gmsh *g, int64_t number, int64_t code, int64_t tag_count) {
    const element_type type = type_of(code);
    element_tags tags = {0};
    if (g->version < MSH_40) TRY(read_tags(g, type, tag_count, &tags));
    if (type.nodes == 0)
        return DAMAGE(g->s, "element %" PRId64 " has the unknown type %" PRId64, number, code);
    const int cell_corners = tags.physical ? type.cell_corners : 0;
    if (cell_corners > 0) TRY(read_cell_corners(g, tags, cell_corners));
    for (int c = 0; c < type.corners; c++)
        TRY(value_integer(g->s, g->tag_type, "a node number", &g->b->corners[c]));
    TRY(values_skip(g->s, g->tag_type, "a node number", type.nodes - type.corners - cell_corners));
    TRY(record_end(g->s, "an element's nodes"));
    g->b->origin.skipped += type.corners == 0;
    if (type.corners == 0) return ACEFMM_SUCCESS;
    g->b->origin.curved += type.nodes > type.corners;
    return builder_add_face(g->b, (face){source_place(g->s), "element", number, type.corners});
}

/* Elements of one type, each a number, `tags` other integers and its nodes. */
static acefmm_status read_element_run(const gmsh *g, int64_t code, int64_t count, int64_t tags) {
    for (int64_t i = 0; i < count; i++) {
        int64_t number = 0;
        TRY(record_begin(g->s, "an element"));
        TRY(value_integer(g->s, g->tag_type, "an element number", &number));
        TRY(read_element(g, number, code, tags));
    }
    return ACEFMM_SUCCESS;
}

/* Before version 4, a text line is one element, and binary data comes in runs. */
static acefmm_status read_old_elements(const gmsh *g, int64_t *count) {
    int64_t number = 0, code = 0, tags = 3;
    TRY(record_begin(g->s, "an element"));
    if (!g->binary) TRY(value_integer(g->s, INT32, "an element number", &number));
    TRY(value_integer(g->s, INT32, "an element type", &code));
    if (g->binary) TRY(value_count(g->s, INT32, "elements", count));
    if (g->version == MSH_2) TRY(value_count(g->s, INT32, "tags", &tags));
    return g->binary ? read_element_run(g, code, *count, tags) : read_element(g, number, code, tags);
}

acefmm_status gmsh_read_elements(gmsh *g) {
    int64_t blocks = 0, total = 0, done = 0;
    builder_leave_groups(g->b);
    TRY(gmsh_read_counts(g, "elements", &blocks, &total));
    while (g->version < MSH_40 && done < total) {
        int64_t count = 1;
        TRY(read_old_elements(g, &count));
        done += count;
    }
    for (int64_t i = 0; i < blocks; i++) {
        gmsh_block head = {0};
        TRY(gmsh_read_block_head(g, "elements", &head));
        if (head.count > 0 && type_of(head.kind).corners > 0) gmsh_enter_block(g, &head);
        TRY(read_element_run(g, head.kind, head.count, 0));
        done += head.count;
    }
    if (done == total) return ACEFMM_SUCCESS;
    return DAMAGE(g->s, "%" PRId64 " elements were announced, but there are %" PRId64, total, done);
}
