/* VTK's XML files of unstructured grids (.vtu) and polydata (.vtp), and the lists of such files that parallel
   codes write (.pvtu, .pvtp). An array lies in its tag, or is appended to the file at an offset. */
#include "mesh/read/formats.h"
#include "mesh/read/includes.h"
#include "mesh/read/vtk.h"
#include "mesh/read/xml.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* What the arrays in hand belong to, if not to a vtk_list. */
enum { OF_POINTS = VTK_LISTS, OF_CELL_DATA, OF_OTHERS, NO_ARRAY = -1 };

static const char *const parent_tags[OF_OTHERS] = {"Verts", "Lines",  "Polys",   "Strips",
                                                   "Cells", "Points", "CellData"};
static const char *const count_attributes[OF_CELL_DATA] = {
    "NumberOfVerts", "NumberOfLines", "NumberOfPolys", "NumberOfStrips", "NumberOfCells", "NumberOfPoints"};

typedef struct xml_piece {
    vtk_piece arrays;
    int64_t counts[OF_CELL_DATA];
    bool has_array[VTK_ARRAYS];
} xml_piece;

typedef struct array_place {
    size_t piece;
    int array;
    value_type type;
    int64_t offset;
} array_place;

typedef struct xml_reader {
    builder *b;
    includes includes;
} xml_reader;

typedef struct xml_file {
    xml_reader *reader;
    pool *memory;
    xml x;
    vtk_encoding encoding;
    int parent;
    xml_piece *pieces;
    array_place *appended;
    size_t piece_count, piece_room, appended_count, appended_room;
} xml_file;

bool vtk_xml_claims(const source *s) {
    const char *tag = strchr(s->line, '<');
    return tag && strcasestr(tag, "<VTKFile");
}

static acefmm_status read_file_tag(xml_file *f) {
    const xml *x = &f->x;
    const word type = xml_attribute(x, "type"), compressor = xml_attribute(x, "compressor");
    if (!word_is_one_of(type, "UnstructuredGrid PolyData PUnstructuredGrid PPolyData"))
        return DAMAGE(
            x->s,
            "a VTK file of type %s is not read; apply Extract Surface in ParaView and save that as .vtp",
            word_shown(type).text);
    if (compressor.length > 0 && !word_is(compressor, "vtkZLibDataCompressor"))
        return DAMAGE(x->s,
                      "arrays packed by %s are not read; save the file with the compressor ZLib, or none",
                      word_shown(compressor).text);
    f->reader->b->origin.format = word_is_one_of(type, "PolyData PPolyData") ? "VTP" : "VTU";
    f->encoding =
        (vtk_encoding){.big_endian = word_is(xml_attribute(x, "byte_order"), "BigEndian"),
                       .compressed = compressor.length > 0,
                       .header_type = word_is(xml_attribute(x, "header_type"), "UInt64") ? INT64 : UINT32};
    return ACEFMM_SUCCESS;
}

/* A missing attribute leaves *value as it is. */
static acefmm_status read_integer(const xml *x, const char *attribute, int64_t *value) {
    const word text = xml_attribute(x, attribute);
    return text.length > 0 ? value_parse_integer(source_place(x->s), text, attribute, value) : ACEFMM_SUCCESS;
}

static acefmm_status begin_piece(xml_file *f) {
    const place where = source_place(f->x.s);
    const word file = xml_attribute(&f->x, "Source");
    if (file.length > 0) return include_read(&f->reader->includes, where, file, NULL);
    TRY(GROW(f->memory, f->pieces, f->piece_room, f->piece_count + 1));
    xml_piece *piece = &f->pieces[f->piece_count++];
    piece->arrays.where = where;
    for (int i = 0; i < OF_CELL_DATA; i++) TRY(read_integer(&f->x, count_attributes[i], &piece->counts[i]));
    return ACEFMM_SUCCESS;
}

/* Which of a piece's arrays the tag in hand opens. */
static int array_of_tag(const xml_file *f) {
    const word name = xml_attribute(&f->x, "Name");
    if (f->parent == OF_OTHERS || f->piece_count == 0) return NO_ARRAY;
    if (f->parent == OF_POINTS) return VTK_POINTS;
    if (f->parent == OF_CELL_DATA) return vtk_names_groups(f->reader->b, name) ? VTK_GROUPS : NO_ARRAY;
    if (word_is(name, "types")) return VTK_TYPES;
    return word_is(name, "connectivity") ? VTK_NODES + f->parent
           : word_is(name, "offsets")    ? VTK_ENDS + f->parent
                                         : NO_ARRAY;
}

static number_list *list_at(const xml_file *f, array_place at) {
    return &f->pieces[at.piece].arrays.arrays[at.array];
}

static acefmm_status tolerate_in_groups(const xml_file *f, int array, acefmm_status status) {
    return array == VTK_GROUPS ? builder_tolerate(f->reader->b, status) : status;
}

static acefmm_status read_words(xml_file *f, number_list *list) {
    for (word w = xml_next_word(&f->x); w.length > 0; w = xml_next_word(&f->x)) {
        double value = 0;
        if (!word_to_real(w, &value))
            return DAMAGE(f->x.s, "expected a finite number but found \"%s\"", word_shown(w).text);
        TRY(number_list_add(f->memory, list, value));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_array(xml_file *f, int array) {
    const xml *x = &f->x;
    const word format = xml_attribute(x, "format"), type = xml_attribute(x, "type");
    array_place at = {.piece = f->piece_count - 1, .array = array};
    if (!value_type_named(type, &at.type))
        return DAMAGE(x->s, "\"%s\" is not a type of number", word_shown(type).text);
    if (word_is(format, "appended")) {
        TRY(read_integer(x, "offset", &at.offset));
        TRY(GROW(f->memory, f->appended, f->appended_room, f->appended_count + 1));
        f->appended[f->appended_count++] = at;
        return ACEFMM_SUCCESS;
    }
    if (x->is_empty) return ACEFMM_SUCCESS;
    if (!word_is(format, "binary")) return read_words(f, list_at(f, at));
    return vtk_decode_array(x->s, f->encoding, at.type, f->memory, list_at(f, at), &at.offset);
}

/* Of several arrays for one purpose, such as those of time steps, the first counts. */
static acefmm_status begin_array(xml_file *f) {
    const int array = array_of_tag(f);
    if (array == NO_ARRAY || f->pieces[f->piece_count - 1].has_array[array]) return ACEFMM_SUCCESS;
    f->pieces[f->piece_count - 1].has_array[array] = true;
    return tolerate_in_groups(f, array, read_array(f, array));
}

static int compare_offsets(const void *left, const void *right) {
    const array_place *a = left, *b = right;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

/* Offsets count from after an underscore. The file is read once, so the arrays are taken in their order in
 * it. */
static acefmm_status read_appended(xml_file *f) {
    source *s = f->x.s;
    f->encoding.raw = word_is(xml_attribute(&f->x, "encoding"), "raw");
    if (f->encoding.raw && s->unit_bytes > 1)
        return DAMAGE(s, "this binary file was saved by a text editor, which destroyed it");
    s->binary = f->encoding.raw;
    for (int64_t c = 0; c != '_' && c != END_OF_FILE;) c = source_next_character(s);
    if (f->appended_count > 1) qsort(f->appended, f->appended_count, sizeof *f->appended, compare_offsets);
    int64_t position = 0;
    for (size_t i = 0; i < f->appended_count; i++) {
        const array_place at = f->appended[i];
        if (at.offset < position)
            return DAMAGE(s, "the array at offset %" PRId64 " overlaps the one before it", at.offset);
        for (; position < at.offset; position++)
            if (source_next_character(s) == END_OF_FILE) return source_ends_early(s, "an appended array");
        TRY(tolerate_in_groups(
            f, at.array, vtk_decode_array(s, f->encoding, at.type, f->memory, list_at(f, at), &position)));
    }
    return ACEFMM_SUCCESS;
}

static void note_parent(xml_file *f) {
    const word name = f->x.name;
    const bool closes = name.text[0] == '/';
    for (int parent = 0; parent < OF_OTHERS; parent++)
        if (word_is((word){name.text + closes, name.length - closes}, parent_tags[parent]))
            f->parent = closes || f->x.is_empty ? OF_OTHERS : parent;
}

static acefmm_status read_tags(xml_file *f) {
    xml *x = &f->x;
    do TRY(xml_next_tag(x, "<VTKFile>"));
    while (!word_is(x->name, "VTKFile"));
    TRY(read_file_tag(f));
    for (;;) {
        TRY(xml_next_tag(x, "</VTKFile>"));
        if (word_is(x->name, "/VTKFile")) return ACEFMM_SUCCESS;
        if (word_is(x->name, "AppendedData")) return read_appended(f);
        note_parent(f);
        if (word_is(x->name, "Piece"))
            TRY(begin_piece(f));
        else if (word_is(x->name, "DataArray"))
            TRY(begin_array(f));
    }
}

static acefmm_status check_counts(const xml_piece *piece) {
    for (int i = 0; i < OF_CELL_DATA; i++) {
        const int64_t values =
            (int64_t)piece->arrays.arrays[i == OF_POINTS ? VTK_POINTS : VTK_ENDS + i].count;
        const int64_t expected = piece->counts[i] * (i == OF_POINTS ? 3 : 1);
        if (values != expected)
            return DAMAGE_AT(piece->arrays.where,
                             "%s is %" PRId64 ", so its array needs %" PRId64 " values, but has %" PRId64,
                             count_attributes[i], piece->counts[i], expected, values);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_file(void *reader, source *s) {
    SCRATCH(scratch);
    xml_file f = {.reader = reader, .memory = &scratch, .x = {.s = s}, .parent = OF_OTHERS};
    s->line_number = 1;
    TRY(read_tags(&f));
    for (size_t i = 0; i < f.piece_count; i++) {
        TRY(check_counts(&f.pieces[i]));
        TRY(vtk_add_piece(f.reader->b, &f.pieces[i].arrays));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status vtk_xml_read(source *s, builder *b) {
    xml_reader reader = {.b = b,
                         .includes = {.names = b->scratch, .main = s, .read = read_file, .context = &reader}};
    return read_file(&reader, s);
}
