/* Stanford PLY, as text and in both byte orders. */
#include "mesh/read/formats.h"

typedef enum role { X, Y, Z, IGNORED, CORNERS, STRIPS } role;

typedef struct property {
    role role;
    bool is_list;
    value_type count_type, type;
} property;

typedef enum element_kind { OTHER, VERTEX, FACE, TRIANGLE_STRIPS } element_kind;

typedef struct element {
    element_kind kind;
    int64_t count;
    size_t first_property, property_count;
    unsigned roles; /* a bit for each that its properties have */
    place where;
} element;

typedef struct ply {
    source *s;
    builder *b;
    element *elements;
    property *properties;
    size_t element_count, element_room, property_count, property_room;
} ply;

bool ply_claims(const source *s) {
    return word_is(first_word(s), "ply") && words_left(s) == 1;
}

static acefmm_status parse_type(const source *s, word name, value_type *type) {
    if (value_type_named(name, type)) return ACEFMM_SUCCESS;
    return DAMAGE(s, "\"%s\" is not a PLY type", word_shown(name).text);
}

static role role_of(element_kind kind, bool is_list, word name) {
    if (kind == VERTEX && !is_list)
        return word_is(name, "x") ? X : word_is(name, "y") ? Y : word_is(name, "z") ? Z : IGNORED;
    if (!is_list || !word_is_one_of(name, "vertex_indices vertex_index")) return IGNORED;
    return kind == FACE ? CORNERS : kind == TRIANGLE_STRIPS ? STRIPS : IGNORED;
}

static acefmm_status declare_property(ply *p) {
    source *s = p->s;
    if (p->element_count == 0) return DAMAGE(s, "a property comes before any element");
    element *e = &p->elements[p->element_count - 1];
    word type = word_take(&s->rest);
    property declared = {.is_list = word_is(type, "list")};
    if (declared.is_list) {
        TRY(parse_type(s, word_take(&s->rest), &declared.count_type));
        type = word_take(&s->rest);
    }
    TRY(parse_type(s, type, &declared.type));
    declared.role = role_of(e->kind, declared.is_list, word_take(&s->rest));
    TRY(GROW(p->b->scratch, p->properties, p->property_room, p->property_count + 1));
    p->properties[p->property_count++] = declared;
    e->property_count++;
    e->roles |= 1U << declared.role;
    return ACEFMM_SUCCESS;
}

static acefmm_status declare_element(ply *p) {
    const word name = word_take(&p->s->rest);
    element e = {.first_property = p->property_count, .where = source_place(p->s)};
    e.kind = word_is(name, "vertex")      ? VERTEX
             : word_is(name, "face")      ? FACE
             : word_is(name, "tristrips") ? TRIANGLE_STRIPS
                                          : OTHER;
    TRY(value_count(p->s, INT32,
                    e.kind == VERTEX ? "vertices"
                    : e.kind == FACE ? "faces"
                                     : "elements",
                    &e.count));
    TRY(GROW(p->b->scratch, p->elements, p->element_room, p->element_count + 1));
    p->elements[p->element_count++] = e;
    return ACEFMM_SUCCESS;
}

static acefmm_status read_header(ply *p) {
    source *s = p->s;
    bool binary = false, big_endian = false;
    TRY(format_find_start(s, ply_claims));
    for (;;) {
        TRY(source_require_line(s, "\"end_header\""));
        const word keyword = word_take(&s->rest);
        if (word_is(keyword, "end_header")) break;
        if (word_is(keyword, "element")) TRY(declare_element(p));
        if (word_is(keyword, "property")) TRY(declare_property(p));
        if (!word_is(keyword, "format")) continue;
        const word format = word_take(&s->rest);
        big_endian = word_is(format, "binary_big_endian");
        binary = big_endian || word_is(format, "binary_little_endian");
        if (!binary && !word_is(format, "ascii"))
            return DAMAGE(s, "\"%s\" is not a PLY format", word_shown(format).text);
    }
    if (binary && s->unit_bytes > 1)
        return DAMAGE(s, "this binary file was saved by a text editor, which destroyed it");
    if (binary) s->big_endian = big_endian;
    s->binary = binary;
    p->b->origin.format = binary ? "binary PLY" : "PLY";
    return ACEFMM_SUCCESS;
}

/* Each vertex makes a triangle with the two before it, and -1 starts a new strip. */
static acefmm_status read_strips(const ply *p, const property *list, int64_t number) {
    int64_t count = 0, length = 0, latest[3] = {0};
    TRY(value_count(p->s, list->count_type, "strip vertices", &count));
    for (int64_t i = 0; i < count; i++) {
        TRY(value_integer(p->s, list->type, "a vertex number", &latest[2]));
        length = latest[2] == -1 ? 0 : length + 1;
        if (length >= 3) {
            p->b->corners[0] = latest[length % 2 == 0];
            p->b->corners[1] = latest[length % 2 == 1];
            p->b->corners[2] = latest[2];
            TRY(builder_add_face(p->b, (file_element){source_place(p->s), "strip", number, 3}));
        }
        latest[0] = latest[1];
        latest[1] = latest[2];
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_property(const ply *p, const property *item, int64_t number, double point[3]) {
    if (item->role <= Z) return value_real(p->s, item->type, "a finite coordinate", &point[item->role]);
    if (item->role == CORNERS) return builder_read_face(p->b, p->s, item->count_type, item->type, number);
    if (item->role == STRIPS) return read_strips(p, item, number);
    int64_t count = 1;
    if (item->is_list) TRY(value_count(p->s, item->count_type, "list items", &count));
    return values_skip(p->s, item->type, "a property", count);
}

static acefmm_status read_element(const ply *p, const element *e) {
    const unsigned needed = e->kind == VERTEX ? 1U << X | 1U << Y | 1U << Z
                            : e->kind == FACE ? 1U << CORNERS
                                              : 0;
    if (e->count > 0 && (e->roles & needed) != needed)
        return DAMAGE_AT(e->where, "this element lacks %s",
                         e->kind == VERTEX ? "x, y or z" : "vertex_indices");
    const char *what = e->kind == VERTEX ? "a vertex" : e->kind == FACE ? "a face" : "an element";
    for (int64_t number = 0; number < e->count && e->property_count > 0; number++) {
        double point[3] = {0};
        TRY(record_begin(p->s, what));
        for (size_t i = 0; i < e->property_count; i++)
            TRY(read_property(p, &p->properties[e->first_property + i], number, point));
        /* Writers are careless about the colours and textures of faces. */
        if (e->kind != FACE || e->property_count == 1) TRY(record_end(p->s, what));
        if (e->kind == VERTEX) TRY(builder_add_node(p->b, source_place(p->s), number, point));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status ply_read(source *s, builder *b) {
    ply p = {.s = s, .b = b};
    b->node_kind = "vertex";
    TRY(read_header(&p));
    for (size_t i = 0; i < p.element_count; i++) TRY(read_element(&p, &p.elements[i]));
    TRY(source_next_line(s));
    if (s->binary ? s->ended : !word_is_number(first_word(s))) return ACEFMM_SUCCESS;
    return DAMAGE(s, "there is more data than the header announces");
}
