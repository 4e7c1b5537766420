/* Wavefront OBJ. */
#include "mesh/read/formats.h"

#include <inttypes.h>
#include <string.h>

static const char other_statements[] =
    "vn vt vp vc s mg usemtl mtllib usemap maplib bevel c_interp d_interp lod shadow_obj trace_obj ctech "
    "stech cstype deg bmat step curv curv2 parm trim hole scrv sp end con";

bool obj_claims(const source *s) {
    const char *rest = s->line;
    const word first = word_take(&rest);
    return word_is(first, "mtllib") || (word_is_one_of(first, "v vn vt") && word_is_number(word_take(&rest)));
}

/* A backslash at the end of a line joins the next one to it. */
static acefmm_status join_lines(source *s) {
    while (is_blank(*s->rest)) s->rest++;
    return strcmp(s->rest, "\\") == 0 ? source_require_line(s, "a continued line") : ACEFMM_SUCCESS;
}

/* A weight or a colour may follow. */
static acefmm_status read_vertex(source *s, builder *b) {
    double point[3];
    for (int axis = 0; axis < 3; axis++) {
        TRY(join_lines(s));
        TRY(value_real(s, FLOAT64, "a finite coordinate", &point[axis]));
    }
    return builder_add_node(b, source_place(s), b->growth.m->node_count + 1, point);
}

/* A corner is vertex/texture/normal. A negative number counts back from the latest vertex. */
static acefmm_status read_face(source *s, builder *b, int64_t number) {
    const int64_t vertices = b->growth.m->node_count;
    int count = 0;
    for (; *s->rest; count++) {
        TRY(join_lines(s));
        word w = word_take(&s->rest);
        if (w.text[w.length - 1] == '\\') s->rest--;
        w.length = MIN(w.length, (int)strcspn(w.text, "/\\ \t"));
        int64_t label = 0;
        TRY(value_parse_integer(source_place(s), w, "a vertex number", &label));
        if (label < -vertices)
            return DAMAGE(s, "vertex %" PRId64 " counts back past the first of %" PRId64, label, vertices);
        TRY(builder_check_corner_count(source_place(s), count + 1));
        b->corners[count] = label < 0 ? vertices + 1 + label : label;
    }
    return builder_add_face(b, (file_element){source_place(s), "face", number, count});
}

/* The rest of the line. CAD programs put # in names, so here it starts a comment only after a blank. */
static word rest_as_names(source *s) {
    if (*s->rest) source_restore_comment(s);
    size_t length = 0;
    while (s->rest[length] && !(is_blank(s->rest[length]) && s->rest[length + 1] == '#')) length++;
    return word_trimmed(s->rest, length);
}

static acefmm_status enter_groups(source *s, builder *b, word names) {
    for (int length = 0; names.length > 0;
         names = word_trimmed(names.text + length, (size_t)(names.length - length))) {
        length = MIN(names.length, (int)strcspn(names.text, " \t"));
        const word name = {names.text, length};
        if (word_is(name, "\\"))
            return builder_tolerate(b, DAMAGE(s, "a list of groups is continued; put it on one line"));
        TRY(builder_enter_named_group(b, s, name));
    }
    return ACEFMM_SUCCESS;
}

/* What the latest g and o statements gave. */
typedef struct obj_groups {
    membership listed, object;
} obj_groups;

/* A g statement lists groups, and holds until the next. While it lists none, the object is the group. */
static acefmm_status read_grouping(source *s, builder *b, bool is_object, obj_groups *latest) {
    const word names = rest_as_names(s);
    builder_leave_groups(b);
    TRY(is_object ? builder_enter_named_group(b, s, names) : enter_groups(s, b, names));
    *(is_object ? &latest->object : &latest->listed) = b->membership;
    b->membership = latest->listed ? latest->listed : latest->object;
    return ACEFMM_SUCCESS;
}

static acefmm_status skip_statement(source *s) {
    while (!s->ended && s->line[strlen(s->line) - 1] == '\\' &&
           !word_is_one_of(first_word(s), "mtllib usemtl"))
        TRY(source_next_line(s));
    return ACEFMM_SUCCESS;
}

acefmm_status obj_read(source *s, builder *b) {
    b->origin.format = "OBJ";
    b->node_kind = "vertex";
    s->comment_marks = "#";
    obj_groups latest = {0};
    for (int64_t faces = 0;;) {
        TRY(source_next_line(s));
        if (s->ended) return ACEFMM_SUCCESS;
        const word keyword = word_take(&s->rest);
        if (word_is(keyword, "v")) {
            TRY(read_vertex(s, b));
        } else if (word_is_one_of(keyword, "f fo")) {
            TRY(read_face(s, b, ++faces));
        } else if (word_is_one_of(keyword, "g o")) {
            TRY(read_grouping(s, b, word_is(keyword, "o"), &latest));
            continue;
        } else if (word_is(keyword, "surf")) {
            return DAMAGE(s, "this is a free-form surface; export it as polygons");
        } else if (word_is_one_of(keyword, "l p")) {
            b->origin.skipped++;
        } else if (!word_is_one_of(keyword, other_statements) && word_is_number(word_take(&s->rest))) {
            /* It may be a vertex with a damaged keyword, and passing it would shift every later number. */
            return DAMAGE(s, "\"%s\" is not an OBJ statement", word_shown(keyword).text);
        }
        TRY(skip_statement(s));
    }
}
