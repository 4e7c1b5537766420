/* The I-DEAS universal file: numbered datasets, each between two lines of -1. Nodes are in datasets 2411, 781
   and 15, and elements in 2412, 780 and 71. */
#include "mesh/read/unv.h"

#include "mesh/read/formats.h"

#include <inttypes.h>

enum { FIRST_SURFACE_TYPE = 41, LAST_SURFACE_TYPE = 96, FIRST_SOLID_TYPE = 101, LAST_SOLID_TYPE = 119 };

bool unv_claims(const source *s) {
    return word_is(first_word(s), "-1") && words_left(s) == 1;
}

/* Coordinates are in the part's system, whichever one the node names. */
static acefmm_status read_node(source *s, builder *b, int64_t dataset) {
    int64_t label = 0;
    double point[3];
    TRY(value_integer(s, INT32, "a node number", &label));
    TRY(values_skip(s, INT32, "a node's system or colour", 3));
    if (dataset != 15) {
        TRY(record_end(s, "a node's colour"));
        TRY(record_begin(s, "a node's coordinates"));
    }
    TRY(value_point(s, FLOAT64, point));
    TRY(record_end(s, "a node's coordinates"));
    return builder_add_node(b, source_place(s), label, point);
}

/* Each family of surface elements has three triangles and then three quadrilaterals, but the linear membranes
   71 and 74 are the other way round. The eighties are solids of revolution. */
static int corners_of_type(int64_t type) {
    if (type < FIRST_SURFACE_TYPE || type > LAST_SURFACE_TYPE || type / 10 == 8) return 0;
    return (type % 10 <= 3) != (type == 71 || type == 74) ? 3 : 4;
}

static acefmm_status read_element_head(source *s, int64_t dataset, int64_t *number, int64_t *type,
                                       int64_t *nodes) {
    TRY(value_integer(s, INT32, "an element number", number));
    TRY(values_skip(s, INT32, "an element's shape", dataset == 71));
    TRY(value_integer(s, INT32, "an element type", type));
    TRY(values_skip(s, INT32, "an element's properties", dataset == 780 ? 5 : 3));
    TRY(value_count(s, INT32, "nodes", nodes));
    TRY(record_end(s, "an element's count of nodes"));
    TRY(record_begin(s, "an element's nodes"));
    /* Beams have a line on their cross section, which some writers leave out. */
    if (dataset != 71 && *type < FIRST_SURFACE_TYPE && words_left(s) >= 3)
        TRY(record_begin(s, "an element's nodes"));
    return ACEFMM_SUCCESS;
}

/* Where an element's corners are among its nodes. */
typedef struct node_order {
    element_shape shape;
    uint8_t positions[MOST_CELL_CORNERS];
} node_order;

/* Nodes go round the rim, corners and those between them in turn, and one in the centre comes last. But Gmsh
   gives the higher orders that UNV lacks a linear type, and puts their corners first. */
static bool find_face_order(int64_t type, int64_t nodes, node_order *order) {
    const int corners = corners_of_type(type);
    const bool linear = type % 10 == 1 || type % 10 == 4;
    const int64_t spacing = linear ? 1 : nodes / corners;
    order->shape = (element_shape){(int16_t)MIN(nodes, INT16_MAX), (uint8_t)corners, false};
    for (int c = 0; c < corners; c++) order->positions[c] = (uint8_t)(c * spacing);
    return nodes >= corners && (spacing == 1 || (nodes <= spacing * corners + 1 && nodes <= UINT8_MAX));
}

/* A solid goes round its base, then over any nodes on the rising edges, and then round its top. Types 101 to
   106 are thick shells, which have none on those edges. Pyramids came late, and programs differ on their
   types. */
static const struct {
    int type;
    node_order order;
} solid_orders[] = {{111, {{4, 4, true}, {0, 1, 2, 3}}},
                    {118, {{10, 4, true}, {0, 2, 4, 9}}},
                    {101, {{6, 6, true}, {0, 1, 2, 3, 4, 5}}},
                    {112, {{6, 6, true}, {0, 1, 2, 3, 4, 5}}},
                    {102, {{12, 6, true}, {0, 2, 4, 6, 8, 10}}},
                    {113, {{15, 6, true}, {0, 2, 4, 9, 11, 13}}},
                    {103, {{18, 6, true}, {0, 3, 6, 9, 12, 15}}},
                    {114, {{24, 6, true}, {0, 3, 6, 15, 18, 21}}},
                    {104, {{8, 8, true}, {0, 1, 2, 3, 4, 5, 6, 7}}},
                    {115, {{8, 8, true}, {0, 1, 2, 3, 4, 5, 6, 7}}},
                    {105, {{16, 8, true}, {0, 2, 4, 6, 8, 10, 12, 14}}},
                    {116, {{20, 8, true}, {0, 2, 4, 6, 12, 14, 16, 18}}},
                    {106, {{24, 8, true}, {0, 3, 6, 9, 12, 15, 18, 21}}},
                    {117, {{32, 8, true}, {0, 3, 6, 9, 20, 23, 26, 29}}},
                    {119, {{5, 5, true}, {0, 1, 2, 3, 4}}},
                    {312, {{5, 5, true}, {0, 1, 2, 3, 4}}},
                    {114, {{13, 5, true}, {0, 2, 4, 6, 12}}},
                    {313, {{13, 5, true}, {0, 2, 4, 6, 12}}}};

/* Fails if a surface or solid type cannot have so many nodes. Other types get no corners. */
static bool find_order(int64_t type, int64_t nodes, node_order *order) {
    if (corners_of_type(type) > 0) return find_face_order(type, nodes, order);
    bool is_solid = type >= FIRST_SOLID_TYPE && type <= LAST_SOLID_TYPE;
    for (size_t i = 0; i < COUNT_OF(solid_orders); i++) {
        if (solid_orders[i].type != type) continue;
        const element_shape shape = solid_orders[i].order.shape;
        is_solid = true;
        if (nodes < shape.nodes || (nodes > shape.nodes && shape.nodes > shape.corners)) continue;
        *order = solid_orders[i].order;
        order->shape.nodes = (int16_t)MIN(nodes, INT16_MAX);
        return true;
    }
    return !is_solid;
}

static acefmm_status read_element(source *s, unv_groups *groups, int64_t dataset) {
    builder *b = groups->b;
    int64_t number = 0, type = 0, nodes = 0;
    node_order order = {0};
    TRY(read_element_head(s, dataset, &number, &type, &nodes));
    if (!find_order(type, nodes, &order))
        return DAMAGE(s, "element %" PRId64 " of type %" PRId64 " cannot have %" PRId64 " nodes", number,
                      type, nodes);
    for (int64_t i = 0, found = 0; i < nodes; i++) {
        int64_t label = 0;
        if (i % 8 == 0) TRY(record_continue(s, "an element's nodes"));
        TRY(value_integer(s, INT32, "a node number", &label));
        if (found < order.shape.corners && i == order.positions[found]) b->corners[found++] = label;
    }
    TRY(record_end(s, "an element's nodes"));
    TRY(unv_note_element(groups, number, order.shape));
    return builder_add_element(b, (file_element){source_place(s), "element", number, 0}, order.shape);
}

/* From the line with the dataset's number to its closing -1. Those with a "b" after the number hold bytes. */
static acefmm_status read_dataset(source *s, unv_groups *groups) {
    word name = word_take(&s->rest);
    const bool binary = lower_case(name.text[name.length - 1]) == 'b';
    int64_t dataset = 0;
    name.length -= binary;
    TRY(value_parse_integer(source_place(s), name, "the number of a dataset", &dataset));
    if (binary) return source_skip_past(s, "    -1", "the -1 that closes a dataset");
    const int member_fields = unv_member_fields(dataset);
    for (;;) {
        TRY(source_require_line(s, "the -1 that closes a dataset"));
        if (unv_claims(s)) return unv_close_group_dataset(groups);
        if (member_fields > 0) TRY(unv_read_group_line(groups, s, member_fields));
        if (dataset == 2411 || dataset == 781 || dataset == 15) TRY(read_node(s, groups->b, dataset));
        if (dataset == 2412 || dataset == 780 || dataset == 71) TRY(read_element(s, groups, dataset));
    }
}

acefmm_status unv_read(source *s, builder *b) {
    unv_groups groups = {.b = b};
    b->origin.format = "UNV";
    b->cuts_have_volume_tags = true;
    TRY(format_find_start(s, unv_claims));
    for (;;) {
        TRY(source_next_line(s));
        if (s->ended) return unv_finish_groups(&groups);
        if (!unv_claims(s) && is_digit(first_word(s).text[0])) TRY(read_dataset(s, &groups));
    }
}
