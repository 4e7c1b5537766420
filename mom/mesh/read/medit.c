/* Medit, as text (.mesh) and binary (.meshb). A section is a keyword, a count and that many records, each of
   which ends with a reference: its group, or 0. In binary the keyword is a code, followed by the offset of
   the next one. */
#include "mesh/read/formats.h"

#include <inttypes.h>

enum { DIMENSION = 3, VERTICES = 4, POLYHEDRA = 46, POLYGONS = 47, END = 54, LATEST_VERSION = 4 };

typedef struct section {
    const char *keywords;
    int code;
    element_shape shape;
} section;

static const section sections[] = {{"Dimension", DIMENSION, {0}},
                                   {"Vertices", VERTICES, {0}},
                                   {"End", END, {0}},
                                   {"Polyhedra", POLYHEDRA, {0}},
                                   {"Polygons", POLYGONS, {0}},
                                   {"Edges", 5, {2, 0, false}},
                                   {"Triangles", 6, {3, 3, false}},
                                   {"TrianglesP2", 24, {6, 3, false}},
                                   {"TrianglesP3", 90, {10, 3, false}},
                                   {"TrianglesP4", 91, {15, 3, false}},
                                   {"Quadrilaterals Quadrangles", 7, {4, 4, false}},
                                   {"QuadrilateralsQ2", 27, {9, 4, false}},
                                   {"QuadrilateralsQ3", 88, {16, 4, false}},
                                   {"QuadrilateralsQ4", 89, {25, 4, false}},
                                   {"Tetrahedra Tetraedra", 8, {4, 4, true}},
                                   {"TetrahedraP2", 30, {10, 4, true}},
                                   {"TetrahedraP3", 96, {20, 4, true}},
                                   {"TetrahedraP4", 97, {35, 4, true}},
                                   {"Pyramids", 49, {5, 5, true}},
                                   {"PyramidsP2", 87, {14, 5, true}},
                                   {"PyramidsP3", 100, {30, 5, true}},
                                   {"PyramidsP4", 101, {55, 5, true}},
                                   {"Prisms Pentahedra", 9, {6, 6, true}},
                                   {"PrismsP2", 86, {18, 6, true}},
                                   {"PrismsP3", 102, {40, 6, true}},
                                   {"PrismsP4", 103, {75, 6, true}},
                                   {"Hexahedra Hexaedra", 10, {8, 8, true}},
                                   {"HexahedraQ2", 33, {27, 8, true}},
                                   {"HexahedraQ3", 98, {64, 8, true}},
                                   {"HexahedraQ4", 99, {125, 8, true}}};

typedef struct medit {
    source *s;
    builder *b;
    int64_t dimension;
    value_type integer_type, real_type;
} medit;

bool medit_claims(const source *s) {
    return word_is(first_word(s), "MeshVersionFormatted");
}

/* A 1 and the version, in either byte order, and then the code of the dimension. */
bool binary_medit_is_likely(const source *s) {
    for (int big_endian = 0; big_endian < 2; big_endian++) {
        const double version = value_decode(s->window + 4, INT32, big_endian);
        if (value_decode(s->window, INT32, big_endian) == 1 && version >= 1 && version <= LATEST_VERSION &&
            value_decode(s->window + 8, INT32, big_endian) == DIMENSION)
            return true;
    }
    return false;
}

static acefmm_status read_vertices(const medit *m, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        double point[3] = {0};
        TRY(record_continue(m->s, "a vertex"));
        for (int axis = 0; axis < m->dimension; axis++)
            TRY(value_real(m->s, m->real_type, "a finite coordinate", &point[axis]));
        TRY(values_skip(m->s, m->integer_type, "a vertex's reference", 1));
        TRY(builder_add_node(m->b, source_place(m->s), m->b->growth.m->node_count + 1, point));
    }
    return ACEFMM_SUCCESS;
}

/* Gmsh 4.8 writes elements of higher order under the keyword of the linear ones, one to a line. */
static acefmm_status read_elements(const medit *m, element_shape shape, int64_t count) {
    source *s = m->s;
    const bool start_lines = !s->binary && !*s->rest;
    for (int64_t number = 1; number <= count; number++) {
        int64_t reference = 0;
        TRY(record_continue(s, "an element"));
        const int words = number == 1 && start_lines ? words_left(s) : 0;
        if (words > shape.nodes + 1 && words <= INT16_MAX) shape.nodes = (int16_t)(words - 1);
        for (int c = 0; c < shape.corners; c++)
            TRY(value_integer(s, m->integer_type, "a vertex number", &m->b->corners[c]));
        TRY(values_skip(s, m->integer_type, "a vertex number", shape.nodes - shape.corners));
        TRY(value_integer(s, m->integer_type, "an element's reference", &reference));
        const place where = source_place(s);
        if (reference == 0 || shape.corners == 0) reference = NO_GROUP_NUMBER;
        TRY(shape.is_cell ? builder_enter_volume(m->b, where, reference, 0)
                          : builder_enter_group(m->b, where, reference));
        TRY(builder_add_element(m->b, (file_element){where, "element", number, 0}, shape));
    }
    return ACEFMM_SUCCESS;
}

/* From after the keyword. */
static acefmm_status read_section(medit *m, const section *kind) {
    source *s = m->s;
    int64_t count = 0;
    TRY(record_continue(s, "a count"));
    if (kind->code == DIMENSION) {
        TRY(value_integer(s, INT32, "the dimension", &m->dimension));
        if (m->dimension == 2 || m->dimension == 3) return ACEFMM_SUCCESS;
        return DAMAGE(s, "the dimension is %" PRId64 "; it must be 2 or 3", m->dimension);
    }
    if (kind->code == POLYHEDRA || kind->code == POLYGONS)
        return DAMAGE(s, "Medit's polygons and polyhedra are not read; export the surface as triangles");
    TRY(value_count(s, m->integer_type, kind->code == VERTICES ? "vertices" : "elements", &count));
    return kind->code == VERTICES ? read_vertices(m, count) : read_elements(m, kind->shape, count);
}

/* By its keyword in text, and by its code in binary. Others are null. */
static const section *find_section(word keyword, int64_t code) {
    for (const section *kind = sections; kind < sections + COUNT_OF(sections); kind++)
        if (kind->code == code || word_is_one_of(keyword, kind->keywords)) return kind;
    return NULL;
}

static acefmm_status end_early(source *s, builder *b) {
    WARN_AT(b, source_place(s), "the file does not close with End, so it may be cut short");
    return ACEFMM_SUCCESS;
}

static acefmm_status look_past_end(source *s, builder *b) {
    do TRY(source_next_line(s));
    while (!s->ended && !medit_claims(s));
    if (!s->ended) WARN_AT(b, source_place(s), "a second mesh follows End, and is left out");
    return ACEFMM_SUCCESS;
}

acefmm_status medit_read(source *s, builder *b) {
    medit m = {.s = s, .b = b, .dimension = 3};
    b->origin.format = "Medit";
    b->cuts_have_volume_tags = true;
    b->node_kind = "vertex";
    s->comment_marks = "#";
    TRY(format_find_start(s, medit_claims));
    for (const section *kind = NULL;;) {
        if (!*s->rest) TRY(source_next_line(s));
        if (s->ended) return end_early(s, b);
        const word keyword = word_take(&s->rest);
        if (word_is_number(keyword)) {
            if (kind) return DAMAGE(s, "the section holds more than its count says");
            continue;
        }
        kind = find_section(keyword, 0);
        if (kind && kind->code == END) return look_past_end(s, b);
        if (kind) TRY(read_section(&m, kind));
    }
}

/* Version 2 widens the reals, 3 the offsets, and 4 the integers. */
acefmm_status binary_medit_read(source *s, builder *b) {
    int64_t version = 0;
    b->origin.format = "binary Medit";
    b->node_kind = "vertex";
    s->binary = true;
    s->big_endian = s->window[0] == 0;
    TRY(values_skip(s, INT32, "the byte order", 1));
    TRY(value_integer(s, INT32, "the version", &version));
    medit m = {s, b, 3, version < 4 ? INT32 : INT64, version < 2 ? FLOAT32 : FLOAT64};
    while (source_has_bytes(s, 1)) {
        int64_t code = 0, next = 0;
        TRY(value_integer(s, INT32, "a keyword", &code));
        if (code == END) return ACEFMM_SUCCESS;
        TRY(value_integer(s, version < 3 ? UINT32 : INT64, "the offset of a section", &next));
        const section *kind = find_section((word){"", 0}, code);
        if (kind) TRY(read_section(&m, kind));
        if (kind) continue;
        if (next < source_offset(s)) return DAMAGE(s, "the offset of the next section points backward");
        TRY(values_skip(s, UINT8, "the rest of a section", next - source_offset(s)));
    }
    return end_early(s, b);
}
