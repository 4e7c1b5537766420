/* STL, text and binary. Every facet repeats its corners, so equal points become one node as they are read.
   The stated normals are ignored: they are often wrong, and repair finds the winding. */
#include "mesh/read/formats.h"

#include <inttypes.h>
#include <string.h>

enum { TITLE_BYTES = 80, HEADER_BYTES = 84, FACET_BYTES = 50 };

static item_key point_key(const void *items, local_index node) {
    item_key key;
    memcpy(key.words, mesh_node(items, node), sizeof key.words);
    return key;
}

static index_set points_begin(const builder *b) {
    return (index_set){.owner = b->scratch, .key_of = point_key, .items = b->growth.m};
}

static acefmm_status read_corner(source *s, builder *b, index_set *points, int corner) {
    mesh *m = b->growth.m;
    double point[3];
    TRY(value_point(s, FLOAT32, point));
    TRY(builder_check_point(source_place(s), point));
    TRY(growth_add_node(&b->growth, point));
    local_index node = 0;
    TRY(index_set_add(points, m->node_count - 1, &node));
    m->node_count = (local_index)points->count;
    b->corners[corner] = node;
    return ACEFMM_SUCCESS;
}

bool stl_claims(const source *s) {
    const char *rest = s->line;
    const word first = word_take(&rest), second = word_take(&rest);
    return (word_is(first, "facet") && (second.length == 0 || word_is(second, "normal"))) ||
           word_is(first, "endsolid");
}

/* It may be missing, or hold any system's spelling of NaN. */
static void skip_normal(source *s) {
    for (const char *rest = s->rest; *rest && !word_is_one_of(word_take(&rest), "outer vertex");)
        s->rest = rest;
}

/* From after "facet" to after "endfacet", which may be spelt "end facet". */
static acefmm_status read_facet(source *s, builder *b, index_set *points, int64_t number) {
    for (int count = 0;;) {
        TRY(record_continue(s, "the rest of a facet"));
        const word w = word_take(&s->rest);
        if (word_is(w, "vertex")) {
            TRY(builder_check_corner_count(source_place(s), count + 1));
            TRY(read_corner(s, b, points, count++));
        } else if (word_is(w, "normal")) {
            skip_normal(s);
        } else if (word_is(w, "endfacet") || (word_is(w, "end") && word_is(word_take(&s->rest), "facet"))) {
            return builder_add_face(b, (file_element){source_place(s), "facet", number, count});
        } else if (!word_is_one_of(w, "outer loop endloop end")) {
            return DAMAGE(s, "expected a vertex or the end of the facet but found \"%s\"",
                          word_shown(w).text);
        }
    }
}

/* A solid is a group, whose name is the rest of its line. */
static acefmm_status begin_solid(const source *s, builder *b) {
    builder_leave_groups(b);
    return builder_enter_named_group(b, s, word_trimmed(s->rest, strlen(s->rest)));
}

/* Outside the facets stand names and colours, which are any words. */
acefmm_status stl_read(source *s, builder *b) {
    index_set points = points_begin(b);
    b->origin.format = "STL";
    int64_t facets = 0;
    bool complete = false;
    for (;;) {
        if (!*s->rest) TRY(source_next_line(s));
        if (s->ended) break;
        const word w = word_take(&s->rest);
        if (word_is(w, "facet")) {
            TRY(read_facet(s, b, &points, ++facets));
            complete = false;
            continue;
        }
        if (word_is_one_of(w, "vertex outer endloop endfacet"))
            return DAMAGE(s, "\"%s\" stands outside any facet", word_shown(w).text);
        if (word_is(w, "solid")) TRY(begin_solid(s, b));
        if (word_starts_with(w, "end")) builder_leave_groups(b);
        complete |= word_is_one_of(w, "endsolid end");
        s->rest = "";
    }
    return complete ? ACEFMM_SUCCESS : DAMAGE(s, "the file ends without \"endsolid\"; it is cut short");
}

static int64_t stated_facets(const source *s) {
    int64_t count = 0;
    for (int i = HEADER_BYTES - 1; i >= TITLE_BYTES; i--) count = count << 8 | s->window[i];
    return count;
}

bool binary_stl_has_exact_size(const source *s) {
    return s->size == HEADER_BYTES + FACET_BYTES * stated_facets(s);
}

/* The top byte of the count is zero up to 16 million facets, and the spare bytes of a facet mostly are. A
   few facets are searched for a zero; how many is chosen. */
enum { SEARCHED_FACETS = 8 };

bool binary_stl_is_likely(const source *s) {
    return s->end >= HEADER_BYTES && s->unit_bytes == 1 &&
           memchr(s->window + TITLE_BYTES, 0,
                  MIN(s->end - TITLE_BYTES, SEARCHED_FACETS * (size_t)FACET_BYTES));
}

/* A writer that streams leaves the count at zero, and some pad the file with less than a facet or with zeros.
 */
static acefmm_status count_facets(const source *s, int64_t *count) {
    const int64_t room = (s->size - HEADER_BYTES) / FACET_BYTES;
    *count = stated_facets(s);
    if (s->size < 0) return ACEFMM_SUCCESS;
    if (*count == 0 && (s->size - HEADER_BYTES) % FACET_BYTES == 0) *count = room;
    if (*count <= room) return ACEFMM_SUCCESS;
    return DAMAGE(s,
                  "as a binary STL file this announces %" PRId64 " triangles but has room for %" PRId64
                  "; it is cut short, or of a format that is not read",
                  *count, room);
}

static acefmm_status check_padding(source *s, int64_t count) {
    static const char zeros[FACET_BYTES];
    char facet[FACET_BYTES];
    if (!source_has_bytes(s, FACET_BYTES)) return ACEFMM_SUCCESS;
    TRY(source_bytes(s, sizeof facet, "padding", facet));
    if (memcmp(facet, zeros, sizeof facet) == 0) return ACEFMM_SUCCESS;
    return DAMAGE(s,
                  "as a binary STL file this announces %" PRId64 " triangles but holds more; the count is "
                  "wrong, or the format is one that is not read",
                  count);
}

acefmm_status binary_stl_read(source *s, builder *b) {
    index_set points = points_begin(b);
    char header[HEADER_BYTES];
    int64_t count = 0;
    b->origin.format = "binary STL";
    s->binary = true;
    TRY(source_bytes(s, sizeof header, "the header", header));
    TRY(count_facets(s, &count));
    const bool to_the_end = count == 0 && s->size < 0;
    for (int64_t facet = 1; to_the_end ? source_has_bytes(s, 1) : facet <= count; facet++) {
        TRY(values_skip(s, FLOAT32, "a facet", 3));
        for (int c = 0; c < 3; c++) TRY(read_corner(s, b, &points, c));
        TRY(values_skip(s, UINT16, "the end of a facet", 1));
        TRY(builder_add_face(b, (file_element){source_place(s), "facet", facet, 3}));
    }
    return check_padding(s, count);
}
