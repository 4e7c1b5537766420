/* VTK's legacy format, up to version 5.1. A line of text opens each array, whose values follow as words or as
   big-endian bytes. All that lies between the arrays of interest is passed over as lines. */
#include "mesh/read/formats.h"
#include "mesh/read/vtk.h"

typedef struct legacy {
    source *s;
    builder *b;
    pool *memory;
    vtk_piece piece;
    bool has_offsets; /* from version 5 on; before it, each cell starts with its count of points */
} legacy;

bool vtk_claims(const source *s) {
    const char *rest = s->line + (first_word(s).text - s->line);
    if (*rest++ != '#') return false;
    const word first = word_take(&rest), second = word_take(&rest);
    return word_is(first, "vtk") && word_is(second, "DataFile");
}

/* The title may be missing or blank. */
static acefmm_status read_header(legacy *l) {
    source *s = l->s;
    bool binary = false, has_form = false;
    double version = 0;
    TRY(format_find_start(s, vtk_claims));
    while (*s->rest && !word_to_real(word_take(&s->rest), &version)) continue;
    l->has_offsets = version >= 5;
    do {
        TRY(source_require_line(s, has_form ? "DATASET" : "ASCII or BINARY"));
        if (!word_is_one_of(first_word(s), "ASCII BINARY")) continue;
        binary = word_is(first_word(s), "BINARY");
        has_form = true;
    } while (!has_form || !word_is(word_take(&s->rest), "DATASET"));
    const word kind = word_take(&s->rest);
    if (!word_is_one_of(kind, "POLYDATA UNSTRUCTURED_GRID"))
        return DAMAGE(s, "a VTK dataset of type %s is not read; convert it: meshio convert in.vtk out.vtu",
                      word_shown(kind).text);
    if (binary && s->unit_bytes > 1)
        return DAMAGE(s, "this binary file was saved by a text editor, which destroyed it");
    s->binary = binary;
    s->big_endian |= binary;
    l->b->origin.format = binary ? "binary VTK" : "VTK";
    return ACEFMM_SUCCESS;
}

/* These two take the next word of the line, which is text even in a binary file. */
static acefmm_status read_count(source *s, int64_t *count) {
    TRY(value_parse_integer(source_place(s), word_take(&s->rest), "a count", count));
    return value_check_count(s, "values", *count);
}

static acefmm_status read_type(source *s, value_type *type) {
    const word name = word_take(&s->rest);
    if (value_type_named(name, type)) return ACEFMM_SUCCESS;
    return DAMAGE(s, "\"%s\" is not a type of number", word_shown(name).text);
}

static acefmm_status read_value(source *s, value_type type, double *value) {
    TRY(record_continue(s, "a value"));
    return value_real(s, type, "a finite number", value);
}

static acefmm_status read_values(legacy *l, value_type type, int64_t count, int array) {
    number_list *list = &l->piece.arrays[array];
    if (list->count > 0) return DAMAGE(l->s, "this array is given twice");
    for (int64_t i = 0; i < count; i++) {
        double value = 0;
        TRY(read_value(l->s, type, &value));
        TRY(number_list_add(l->memory, list, value));
    }
    return ACEFMM_SUCCESS;
}

/* Moves past any METADATA to the line that opens the array, and reads its type. */
static acefmm_status find_array(source *s, const char *keyword, value_type *type) {
    do TRY(source_require_line(s, keyword));
    while (!word_is(word_take(&s->rest), keyword));
    return read_type(s, type);
}

/* The first offset is 0, and the others are where the cells end. */
static acefmm_status read_offset_cells(legacy *l, vtk_list list, int64_t offsets, int64_t nodes) {
    value_type type = INT32;
    double first = 0;
    TRY(find_array(l->s, "OFFSETS", &type));
    if (offsets > 0) TRY(read_value(l->s, type, &first));
    if (first != 0) return DAMAGE(l->s, "the first offset is not 0");
    TRY(read_values(l, type, offsets - 1, VTK_ENDS + list));
    TRY(find_array(l->s, "CONNECTIVITY", &type));
    return read_values(l, type, nodes, VTK_NODES + list);
}

/* Writers get the count of all values wrong, so it is not used. */
static acefmm_status read_counted_cells(legacy *l, vtk_list list, int64_t cells) {
    number_list *nodes = &l->piece.arrays[VTK_NODES + list];
    for (int64_t c = 0, count = 0; c < cells; c++) {
        TRY(record_continue(l->s, "a cell"));
        TRY(value_count(l->s, INT32, "points", &count));
        for (int64_t i = 0; i < count; i++) {
            double node = 0;
            TRY(read_value(l->s, INT32, &node));
            TRY(number_list_add(l->memory, nodes, node));
        }
        TRY(number_list_add(l->memory, &l->piece.arrays[VTK_ENDS + list], (double)nodes->count));
    }
    return ACEFMM_SUCCESS;
}

/* *known tells whether the keyword opens the points, the types or a list of cells. */
static acefmm_status read_geometry(legacy *l, word keyword, bool *known) {
    static const char *const lists[VTK_LISTS] = {"VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS", "CELLS"};
    source *s = l->s;
    int64_t count = 0, values = 0;
    value_type type = INT32;
    vtk_list list = 0;
    while (list < VTK_LISTS && !word_is(keyword, lists[list])) list++;
    const bool opens_field = words_left(s) == 3 && integers_left(s) == 2; /* whose name may be any */
    *known = !opens_field && (list < VTK_LISTS || word_is_one_of(keyword, "POINTS CELL_TYPES"));
    if (!*known) return ACEFMM_SUCCESS;
    TRY(read_count(s, &count));
    if (word_is(keyword, "CELL_TYPES")) return read_values(l, INT32, count, VTK_TYPES);
    if (word_is(keyword, "POINTS")) {
        TRY(read_type(s, &type));
        return read_values(l, type, 3 * count, VTK_POINTS);
    }
    TRY(value_parse_integer(source_place(s), word_take(&s->rest), "a count", &values));
    return l->has_offsets ? read_offset_cells(l, list, count, values) : read_counted_cells(l, list, count);
}

/* The line is "SCALARS name type" and perhaps a 1, or in a field "name 1 count type". */
static acefmm_status read_groups(legacy *l, word first, int64_t cells) {
    source *s = l->s;
    const bool scalars = word_is(first, "SCALARS");
    value_type type = INT32;
    if (!vtk_names_groups(l->b, scalars ? word_take(&s->rest) : first)) return ACEFMM_SUCCESS;
    if (!scalars && (!word_is(word_take(&s->rest), "1") || !word_is_number(word_take(&s->rest))))
        return ACEFMM_SUCCESS;
    if (!value_type_named(word_take(&s->rest), &type) || (*s->rest && !word_is(word_take(&s->rest), "1")))
        return ACEFMM_SUCCESS;
    if (scalars) TRY(source_require_line(s, "LOOKUP_TABLE"));
    s->rest = "";
    return read_values(l, type, cells, VTK_GROUPS);
}

/* From the first line of POINT_DATA or CELL_DATA until the groups are found. */
static acefmm_status read_attributes(legacy *l) {
    source *s = l->s;
    int64_t cells = 0; /* while in CELL_DATA */
    for (s->rest = s->line; !s->ended && l->piece.arrays[VTK_GROUPS].count == 0;) {
        const word first = word_take(&s->rest);
        if (word_is(first, "POINT_DATA"))
            cells = 0;
        else if (word_is(first, "CELL_DATA"))
            TRY(read_count(s, &cells));
        else if (word_is_one_of(first, "POLYGONS TRIANGLE_STRIPS CELLS") && words_left(s) == 2)
            WARN_AT(l->b, source_place(s), "these cells follow the data arrays, and are left out");
        else if (cells > 0)
            TRY(read_groups(l, first, cells));
        TRY(source_next_line(s));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status vtk_read(source *s, builder *b) {
    SCRATCH(scratch);
    legacy l = {.s = s, .b = b, .memory = &scratch, .piece = {.where = {s->name, 0}}};
    TRY(read_header(&l));
    for (bool after_geometry = false;;) {
        if (!*s->rest || !after_geometry) TRY(source_next_line(s));
        const word keyword = word_take(&s->rest);
        if (s->ended || word_is_one_of(keyword, "POINT_DATA CELL_DATA")) break;
        if (after_geometry && word_is_number(keyword))
            return DAMAGE(s, "the array holds more than its count says");
        TRY(read_geometry(&l, keyword, &after_geometry));
    }
    TRY(builder_tolerate(b, read_attributes(&l)));
    return vtk_add_piece(b, &l.piece);
}
