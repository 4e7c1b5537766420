/* The I-DEAS universal file: numbered datasets, each between two lines of -1. Nodes are in datasets 2411, 781
   and 15, and elements in 2412, 780 and 71. */
#include "mesh/read/unv.h"

#include "mesh/read/formats.h"

#include <inttypes.h>
#include <string.h>

enum { FIRST_SURFACE_TYPE = 41, LAST_SURFACE_TYPE = 96 };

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

/* Nodes go round the rim, corners and those between them in turn, and one in the centre comes last. But Gmsh
   gives the higher orders that UNV lacks a linear type, and puts their corners first. */
static int64_t corner_spacing(int64_t type, int64_t nodes) {
    const bool linear = type % 10 == 1 || type % 10 == 4;
    return linear ? 1 : nodes / MAX(1, corners_of_type(type));
}

static acefmm_status read_element(source *s, unv_groups *groups, int64_t dataset) {
    builder *b = groups->b;
    int64_t number = 0, type = 0, nodes = 0;
    TRY(read_element_head(s, dataset, &number, &type, &nodes));
    const int corners = corners_of_type(type);
    const int64_t spacing = corner_spacing(type, nodes);
    if (corners > 0 && (nodes < corners || (spacing > 1 && nodes > spacing * corners + 1)))
        return DAMAGE(s, "element %" PRId64 " of type %" PRId64 " cannot have %" PRId64 " nodes", number,
                      type, nodes);
    for (int64_t i = 0, found = 0; i < nodes; i++) {
        int64_t label = 0;
        if (i % 8 == 0) TRY(record_continue(s, "an element's nodes"));
        TRY(value_integer(s, INT32, "a node number", &label));
        if (found < corners && i == found * spacing) b->corners[found++] = label;
    }
    TRY(record_end(s, "an element's nodes"));
    TRY(unv_note_element(groups, number, corners));
    b->origin.skipped += corners == 0;
    if (corners == 0) return ACEFMM_SUCCESS;
    b->origin.curved += nodes > corners;
    return builder_add_face(b, (face){source_place(s), "element", number, corners});
}

/* The closing -1 follows the last byte without a line end. */
static acefmm_status skip_binary_dataset(source *s) {
    static const char closing[] = "    -1";
    char latest[sizeof closing] = {0};
    while (strcmp(latest, closing) != 0) {
        memmove(latest, latest + 1, strlen(closing));
        TRY(source_bytes(s, 1, "the -1 that closes a dataset", &latest[strlen(closing) - 1]));
    }
    return ACEFMM_SUCCESS;
}

/* From the line with the dataset's number to its closing -1. Those with a "b" after the number hold bytes. */
static acefmm_status read_dataset(source *s, unv_groups *groups) {
    word name = word_take(&s->rest);
    const bool binary = lower_case(name.text[name.length - 1]) == 'b';
    int64_t dataset = 0;
    name.length -= binary;
    TRY(value_parse_integer(source_place(s), name, "the number of a dataset", &dataset));
    if (binary) return skip_binary_dataset(s);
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
    TRY(format_find_start(s, unv_claims));
    for (;;) {
        TRY(source_next_line(s));
        if (s->ended) return unv_finish_groups(&groups);
        if (!unv_claims(s) && is_digit(first_word(s).text[0])) TRY(read_dataset(s, &groups));
    }
}
