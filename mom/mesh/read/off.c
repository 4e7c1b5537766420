/* Geomview's OFF, as text. */
#include "mesh/read/formats.h"

/* The length of a keyword such as OFF or STCNOFF at the start of the word, or 0. The first count may touch
 * it. */
static int keyword_length(word w) {
    int at = 0;
    while (at < w.length && word_is_one_of((word){w.text + at, 1}, "s t c n 4")) at++;
    const word rest = {w.text + at, w.length - at};
    return word_starts_with(rest, "OFF") && (rest.length == 3 || is_digit(rest.text[3])) ? at + 3 : 0;
}

bool off_claims(const source *s) {
    const char *rest = s->line;
    const word first = word_take(&rest), second = word_take(&rest);
    return keyword_length(first) > 0 && (second.length == 0 || second.text[0] == '#' ||
                                         word_is_number(second) || word_is(second, "BINARY"));
}

static acefmm_status read_header(source *s, int64_t *vertices, int64_t *faces) {
    s->comment_marks = "#";
    TRY(format_find_start(s, off_claims));
    const word keyword = word_take(&s->rest);
    const int length = keyword_length(keyword);
    if (word_is(word_take(&s->rest), "BINARY")) return DAMAGE(s, "binary OFF is not read; save it as text");
    for (int i = 0; i < length; i++)
        if (keyword.text[i] == '4') return DAMAGE(s, "OFF in four dimensions is not read");
    s->rest = keyword.text + length;
    TRY(record_continue(s, "the counts"));
    TRY(value_count(s, INT32, "vertices", vertices));
    TRY(record_continue(s, "the counts"));
    return value_count(s, INT32, "faces", faces);
}

/* Normals, colours and texture may follow on each line. */
acefmm_status off_read(source *s, builder *b) {
    int64_t vertices = 0, faces = 0;
    b->origin.format = "OFF";
    b->node_kind = "vertex";
    TRY(read_header(s, &vertices, &faces));
    for (int64_t vertex = 0, columns = 0; vertex < vertices; vertex++) {
        double point[3];
        TRY(record_begin(s, "a vertex"));
        TRY(value_point(s, FLOAT64, point));
        if (vertex == 0) columns = words_left(s);
        if (columns == 0) TRY(record_end(s, "a vertex; the count of vertices may be too high"));
        TRY(builder_add_node(b, source_place(s), vertex, point));
    }
    for (int64_t number = 0; number < faces; number++) {
        TRY(record_begin(s, "a face"));
        TRY(builder_read_face(b, s, INT32, INT32, number));
    }
    TRY(source_next_line(s));
    if (words_left(s) < 4 || !word_is_number(first_word(s))) return ACEFMM_SUCCESS;
    return DAMAGE(s, "there are more faces than the header announces");
}
