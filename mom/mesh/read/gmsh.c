/* Gmsh MSH, versions 1, 2, 4.0 and 4.1, text and binary. */
#include "mesh/read/formats.h"

#include <inttypes.h>

typedef enum version { MSH_1, MSH_2, MSH_40, MSH_41 } version;

typedef struct gmsh {
    source *s;
    builder *b;
    version version;
    bool binary;
    value_type size_type, tag_type; /* of counts, and of node and element numbers */
} gmsh;

/* Corners come first among an element's nodes. Points, lines and volumes are given none. */
typedef struct element_type {
    int16_t nodes, corners;
} element_type;

static const element_type element_types[] = {
    /* triangles */
    [2] = {3, 3},
    [9] = {6, 3},
    [20] = {9, 3},
    [21] = {10, 3},
    [22] = {12, 3},
    [23] = {15, 3},
    [24] = {15, 3},
    [25] = {21, 3},
    [42] = {28, 3},
    [43] = {36, 3},
    [44] = {45, 3},
    [45] = {55, 3},
    [46] = {66, 3},
    /* quadrilaterals */
    [3] = {4, 4},
    [10] = {9, 4},
    [16] = {8, 4},
    [36] = {16, 4},
    [37] = {25, 4},
    [38] = {36, 4},
    [39] = {12, 4},
    [40] = {16, 4},
    [41] = {20, 4},
    [47] = {49, 4},
    [48] = {64, 4},
    [49] = {81, 4},
    [50] = {100, 4},
    [51] = {121, 4},
    /* points and lines */
    [15] = {1, 0},
    [1] = {2, 0},
    [8] = {3, 0},
    [26] = {4, 0},
    [27] = {5, 0},
    [28] = {6, 0},
    [62] = {7, 0},
    [63] = {8, 0},
    [64] = {9, 0},
    [65] = {10, 0},
    [66] = {11, 0},
    /* volumes */
    [4] = {4, 0},
    [5] = {8, 0},
    [6] = {6, 0},
    [7] = {5, 0},
    [11] = {10, 0},
    [12] = {27, 0},
    [13] = {18, 0},
    [14] = {14, 0},
    [17] = {20, 0},
    [18] = {15, 0},
    [19] = {13, 0},
    [29] = {20, 0},
    [30] = {35, 0},
    [31] = {56, 0},
    [32] = {22, 0},
    [33] = {28, 0},
    [71] = {84, 0},
    [72] = {120, 0},
    [73] = {165, 0},
    [74] = {220, 0},
    [75] = {286, 0},
    [90] = {40, 0},
    [91] = {75, 0},
    [92] = {64, 0},
    [93] = {125, 0},
    [94] = {216, 0},
    [99] = {32, 0},
    [106] = {126, 0},
    [118] = {30, 0},
    [119] = {55, 0},
    [137] = {16, 0},
};

bool gmsh_claims(const source *s) {
    return word_is_one_of(first_word(s), "$MeshFormat $NOD") && words_left(s) == 1;
}

static acefmm_status read_byte_order(source *s) {
    int64_t one = 0;
    if (s->unit_bytes > 1)
        return DAMAGE(s, "this binary file was saved by a text editor, which destroyed it");
    s->binary = true;
    TRY(value_integer(s, INT32, "the byte order", &one));
    s->big_endian = one == 1 << 24;
    return one == 1 || s->big_endian ? ACEFMM_SUCCESS : DAMAGE(s, "the mark of the byte order is damaged");
}

static acefmm_status read_format(gmsh *g) {
    source *s = g->s;
    double number = 0;
    int64_t binary = 0, size = 0;
    TRY(source_require_line(s, "the version"));
    TRY(value_real(s, FLOAT64, "the version", &number));
    s->decimal_mark = 0;
    TRY(value_integer(s, INT32, "the file type", &binary));
    TRY(value_integer(s, INT32, "the data size", &size));
    if (number == 4 || number == 4.1)
        g->version = number == 4 ? MSH_40 : MSH_41;
    else if (number >= 2 && number < 3)
        g->version = MSH_2;
    else
        return DAMAGE(s, "MSH version %g is not read; save the mesh as version 2.2 or 4.1", number);
    if (binary != 0 && (binary != 1 || (size != 8 && (size != 4 || g->version != MSH_41))))
        return DAMAGE(s, "file type %" PRId64 " with data size %" PRId64 " is unknown", binary, size);
    g->binary = binary;
    g->size_type = g->version == MSH_2 ? INT32 : size == 8 ? INT64 : UINT32;
    g->tag_type = g->version == MSH_41 ? g->size_type : INT32;
    g->b->origin.format = binary ? "binary Gmsh" : "Gmsh";
    return binary ? read_byte_order(s) : ACEFMM_SUCCESS;
}

/* The line that opens $Nodes or $Elements. Before version 4 it is text, and there are no blocks. */
static acefmm_status read_section_counts(const gmsh *g, const char *things, int64_t *blocks, int64_t *total) {
    source *s = g->s;
    s->binary = g->binary && g->version >= MSH_40;
    TRY(record_begin(s, "a count"));
    if (g->version >= MSH_40) TRY(value_count(s, g->size_type, "blocks", blocks));
    TRY(value_count(s, g->size_type, things, total));
    if (g->version == MSH_41) TRY(values_skip(s, g->size_type, "the range of numbers", 2));
    TRY(record_end(s, "the counts"));
    s->binary = g->binary;
    return ACEFMM_SUCCESS;
}

typedef struct block {
    int64_t dimension, kind, count; /* the kind is an element type, or whether nodes have parameters */
} block;

static acefmm_status read_block_head(const gmsh *g, const char *things, block *head) {
    int64_t first = 0, second = 0;
    TRY(record_begin(g->s, "a block"));
    TRY(value_integer(g->s, INT32, "an entity", &first));
    TRY(value_integer(g->s, INT32, "an entity", &second));
    TRY(value_integer(g->s, INT32, "the block's type", &head->kind));
    TRY(value_count(g->s, g->size_type, things, &head->count));
    head->dimension = g->version == MSH_41 ? first : second;
    return record_end(g->s, "the head of a block");
}

static acefmm_status read_coordinates(const gmsh *g, int64_t label, int64_t parameters) {
    double point[3];
    TRY(value_point(g->s, FLOAT64, point));
    TRY(values_skip(g->s, FLOAT64, "a parameter", parameters));
    return builder_add_node(g->b, source_place(g->s), label, point);
}

/* In $ParametricNodes each is followed by its entity's dimension and number, and its parameters there. */
static acefmm_status read_numbered_nodes(const gmsh *g, int64_t count, int64_t parameters, bool with_entity) {
    for (int64_t i = 0; i < count; i++) {
        int64_t label = 0, dimension = 0;
        TRY(record_begin(g->s, "a node"));
        TRY(value_integer(g->s, g->tag_type, "a node number", &label));
        TRY(read_coordinates(g, label, parameters));
        if (with_entity) {
            TRY(value_integer(g->s, INT32, "a dimension", &dimension));
            TRY(values_skip(g->s, INT32, "an entity", 1));
            TRY(values_skip(g->s, FLOAT64, "a parameter", dimension % 3));
        }
        TRY(record_end(g->s, "a node"));
    }
    return ACEFMM_SUCCESS;
}

/* Version 4.1 gives all the numbers of a block, and then all the points. */
static acefmm_status read_split_nodes(const gmsh *g, int64_t count, int64_t parameters) {
    SCRATCH(scratch);
    int64_t *labels = NULL;
    size_t room = 0;
    for (int64_t i = 0; i < count; i++) {
        TRY(GROW(&scratch, labels, room, i + 1));
        TRY(record_continue(g->s, "a node number"));
        TRY(value_integer(g->s, g->tag_type, "a node number", &labels[i]));
    }
    for (int64_t i = 0; i < count; i++) {
        TRY(record_end(g->s, "a node"));
        TRY(record_begin(g->s, "a node"));
        TRY(read_coordinates(g, labels[i], parameters));
    }
    return record_end(g->s, "a node");
}

static acefmm_status read_nodes(const gmsh *g, bool with_entity) {
    int64_t blocks = 0, total = 0;
    TRY(read_section_counts(g, "nodes", &blocks, &total));
    if (g->version < MSH_40) return read_numbered_nodes(g, total, 0, with_entity);
    for (int64_t i = 0; i < blocks; i++) {
        block head = {0};
        TRY(read_block_head(g, "nodes", &head));
        const int64_t parameters = head.kind ? head.dimension : 0;
        TRY(g->version == MSH_41 ? read_split_nodes(g, head.count, parameters)
                                 : read_numbered_nodes(g, head.count, parameters, false));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_element_nodes(const gmsh *g, int64_t number, int64_t code) {
    if (code < 0 || code >= (int64_t)COUNT_OF(element_types) || element_types[code].nodes == 0)
        return DAMAGE(g->s, "element %" PRId64 " has the unknown type %" PRId64, number, code);
    const element_type type = element_types[code];
    for (int c = 0; c < type.corners; c++)
        TRY(value_integer(g->s, g->tag_type, "a node number", &g->b->corners[c]));
    TRY(values_skip(g->s, g->tag_type, "a node number", type.nodes - type.corners));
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
        TRY(values_skip(g->s, INT32, "a tag", tags));
        TRY(read_element_nodes(g, number, code));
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
    if (g->binary) return read_element_run(g, code, *count, tags);
    TRY(values_skip(g->s, INT32, "a tag", tags));
    return read_element_nodes(g, number, code);
}

static acefmm_status read_elements(const gmsh *g) {
    int64_t blocks = 0, total = 0, done = 0;
    TRY(read_section_counts(g, "elements", &blocks, &total));
    while (g->version < MSH_40 && done < total) {
        int64_t count = 1;
        TRY(read_old_elements(g, &count));
        done += count;
    }
    for (int64_t i = 0; i < blocks; i++) {
        block head = {0};
        TRY(read_block_head(g, "elements", &head));
        TRY(read_element_run(g, head.kind, head.count, 0));
        done += head.count;
    }
    if (done == total) return ACEFMM_SUCCESS;
    return DAMAGE(g->s, "%" PRId64 " elements were announced, but there are %" PRId64, total, done);
}

/* Reads from the line that opens a section to the one that ends it. */
static acefmm_status read_section(gmsh *g) {
    source *s = g->s;
    const word name = first_word(s);
    if (word_is(name, "$MeshFormat"))
        TRY(read_format(g));
    else if (word_is_one_of(name, "$Nodes $NOD $ParametricNodes"))
        TRY(read_nodes(g, word_is(name, "$ParametricNodes")));
    else if (word_is_one_of(name, "$Elements $ELM"))
        TRY(read_elements(g));
    else {
        do TRY(source_require_line(s, "the end of a section"));
        while (!word_starts_with(first_word(s), "$End"));
        return ACEFMM_SUCCESS;
    }
    TRY(source_require_line(s, "the end of a section"));
    if (word_starts_with(first_word(s), "$End")) return ACEFMM_SUCCESS;
    return DAMAGE(s, "expected the end of the section but found \"%s\"; it holds more than its count says",
                  word_shown(first_word(s)).text);
}

acefmm_status gmsh_read(source *s, builder *b) {
    gmsh g = {.s = s, .b = b};
    b->origin.format = "Gmsh";
    TRY(format_find_start(s, gmsh_claims));
    s->comment_marks = "#";
    while (!s->ended) {
        if (first_word(s).text[0] == '$') TRY(read_section(&g));
        TRY(source_next_line(s));
        s->rest = "";
    }
    return ACEFMM_SUCCESS;
}
