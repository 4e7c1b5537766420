/* Gmsh MSH, versions 1, 2, 4.0 and 4.1, text and binary: the header and the frame of sections. */
#include "mesh/read/gmsh.h"

#include "mesh/read/formats.h"

#include <inttypes.h>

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
    s->rest = "";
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

acefmm_status gmsh_read_counts(const gmsh *g, const char *things, int64_t *blocks, int64_t *total) {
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

acefmm_status gmsh_read_block_head(const gmsh *g, const char *things, gmsh_block *head) {
    int64_t first = 0, second = 0;
    TRY(record_continue(g->s, "a block"));
    TRY(value_integer(g->s, INT32, "an entity", &first));
    TRY(value_integer(g->s, INT32, "an entity", &second));
    TRY(value_integer(g->s, INT32, "the block's type", &head->kind));
    TRY(value_count(g->s, g->size_type, things, &head->count));
    head->dimension = g->version == MSH_41 ? first : second;
    head->entity = g->version == MSH_41 ? second : first;
    return record_end(g->s, "the head of a block");
}

acefmm_status gmsh_end_section(source *s) {
    if (!s->binary && *s->rest)
        return DAMAGE(s, "\"%s\" is left over at the end of the section; it holds more than its count says",
                      word_shown(word_take(&s->rest)).text);
    TRY(source_require_line(s, "the end of a section"));
    if (word_starts_with(first_word(s), "$End")) return ACEFMM_SUCCESS;
    return DAMAGE(s, "expected the end of the section but found \"%s\"; it holds more than its count says",
                  word_shown(first_word(s)).text);
}

/* In binary data the closing word need not start a line. Eight bytes of it do not occur there by chance. */
acefmm_status gmsh_skip_section(source *s) {
    char closing[sizeof "$EndName"];
    const word name = first_word(s);
    (void)snprintf(closing, sizeof closing, "$End%.*s", MIN(name.length - 1, 4), name.text + 1);
    if (s->binary) return source_skip_past(s, closing, "the end of a section");
    do TRY(source_require_line(s, "the end of a section"));
    while (!word_starts_with(first_word(s), "$End"));
    return ACEFMM_SUCCESS;
}

/* Reads from the line that opens a section to the one that ends it. */
static acefmm_status read_section(gmsh *g) {
    const word name = first_word(g->s);
    if (word_is(name, "$MeshFormat"))
        TRY(read_format(g));
    else if (word_is_one_of(name, "$Nodes $NOD $ParametricNodes"))
        TRY(gmsh_read_nodes(g, word_is(name, "$ParametricNodes")));
    else if (word_is_one_of(name, "$Elements $ELM"))
        TRY(gmsh_read_elements(g));
    else if (word_is_one_of(name, "$PhysicalNames $Entities $PartitionedEntities"))
        return gmsh_read_group_section(g);
    else
        return gmsh_skip_section(g->s);
    return gmsh_end_section(g->s);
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
    return gmsh_finish_groups(&g);
}
