/* The plain text of legacy codes: counts, a line for each node, and a line for each triangle.

   The two counts come first, or each before its table. A line may start with its own number, and a triangle
   may have tags before or after its corners. Which columns are which is told from the whole table. Several
   bodies may follow each other. Any file of unknown format ends up here, so nothing in it that could be
   geometry may be left unread. */
#include "mesh/read/plain.h"

#include "mesh/edges.h"
#include "mesh/read/formats.h"

#include <inttypes.h>
#include <string.h>

bool plain_claims(const source *s) {
    word w = first_word(s);
    w.length = MIN(w.length, (int)strcspn(w.text, ",; \t"));
    return word_is_number(w);
}

/* Commas are decimal marks in "0,5 1,5 2" and "0,5;1,5;2", and separators in "0,1,2" and "0.5, 1.5, 2". */
static void blank_separators(source *s) {
    if (!strpbrk(s->line, ",;")) return;
    for (char *c = strchr(s->line, ';'); c; c = strchr(c, ';')) *c = ' ';
    bool decimal = words_left(s) >= 3;
    for (const char *c = strchr(s->line, ','); c; c = strchr(c + 1, ','))
        decimal &= c > s->line && is_digit(c[-1]) && is_digit(c[1]);
    for (char *c = strchr(s->line, ','); c && !decimal; c = strchr(c, ',')) *c = ' ';
}

static acefmm_status next_row(source *s, const char *what) {
    TRY(source_require_line(s, what));
    blank_separators(s);
    return ACEFMM_SUCCESS;
}

/* The same, passing titles and headings. */
static acefmm_status first_row(source *s, const char *what) {
    TRY(next_row(s, what));
    while (!plain_claims(s) && !word_starts_with(first_word(s), "nan")) TRY(next_row(s, what));
    return ACEFMM_SUCCESS;
}

/* Up to the first remark. */
static int numbers_left(const source *s) {
    int count = 0;
    for (const char *rest = s->rest; word_is_number(word_take(&rest));) count++;
    return count;
}

static acefmm_status check_columns(const source *s, int columns, const char *what) {
    const int found = words_left(s);
    if (found == columns) return ACEFMM_SUCCESS;
    return DAMAGE(s, "expected %s of %d columns like the first, but found %d; is a count wrong?", what,
                  columns, found);
}

static bool could_be_triangle(const source *s, int64_t nodes) {
    const char *rest = s->rest;
    int64_t last[3] = {0};
    if (integers_left(s) != words_left(s) || words_left(s) < 3) return false;
    for (int c = 0; *rest; c++)
        if (!word_to_integer(word_take(&rest), &last[c % 3]) || last[c % 3] < 0 || last[c % 3] > nodes)
            return false;
    return last[0] != last[1] && last[1] != last[2] && last[2] != last[0];
}

/* Reads the nodes, from the line in hand to the line after them. Some codes put the count of triangles first,
   which shows when lines of integers begin after *triangles lines with fractions. */
static acefmm_status read_nodes(source *s, builder *b, int64_t nodes, int64_t *triangles, bool *numbered) {
    const int columns = words_left(s);
    bool has_fractions = false;
    *numbered = columns > 3 && integers_left(s) > 0;
    for (int64_t node = 0; node < nodes; node++) {
        int64_t label = node + 1;
        double point[3];
        if (node == *triangles && has_fractions && could_be_triangle(s, node)) {
            *triangles = nodes;
            break;
        }
        has_fractions = has_fractions || integers_left(s) < columns;
        TRY(check_columns(s, columns, "a node"));
        if (*numbered) TRY(value_integer(s, INT32, "a node number", &label));
        TRY(value_point(s, FLOAT64, point));
        TRY(builder_add_node(b, source_place(s), label, point));
        TRY(node + 1 < nodes && node + 1 != *triangles ? next_row(s, "a node") : first_row(s, "a triangle"));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_triangles(source *s, pool *scratch, triangle_table *table) {
    const int columns = table->columns = words_left(s);
    if (columns < 3 || columns > MOST_COLUMNS)
        return DAMAGE(s, "expected a triangle but found %d columns", columns);
    size_t room = 0;
    for (int64_t row = 0; row < table->rows; row++) {
        if (row > 0) TRY(next_row(s, "a triangle"));
        TRY(check_columns(s, columns, "a triangle"));
        TRY(GROW(scratch, table->cells, room, (row + 1) * (columns + 1)));
        int64_t *cells = table->cells + row * (columns + 1);
        cells[columns] = s->line_number;
        for (int c = 0; c < columns; c++) {
            const word w = word_take(&s->rest);
            const acefmm_status status = value_parse_integer(source_place(s), w, "a node number", &cells[c]);
            if (status == ACEFMM_SUCCESS) continue;
            if (c < 3 || !word_is_number(w)) return status;
            table->has_fractions[c] = true;
        }
    }
    return ACEFMM_SUCCESS;
}

/* What the first line of a body says. */
typedef struct body_head {
    int counts;
    int64_t third_count;
} body_head;

/* From the line of the counts to that of the last triangle. */
static acefmm_status read_body(source *s, builder *b, body_head *head, int *columns) {
    SCRATCH(scratch);
    triangle_table table = {.rows = -1};
    int64_t nodes = 0;
    bool numbered = false;
    *head = (body_head){.counts = numbers_left(s)};
    TRY(value_count(s, INT32, "nodes", &nodes));
    if (head->counts > 1) TRY(value_count(s, INT32, "triangles", &table.rows));
    if (head->counts > 2) word_to_integer(word_take(&s->rest), &head->third_count);
    TRY(first_row(s, "a node"));
    if (head->counts == 1 && numbers_left(s) == 1) {
        TRY(value_count(s, INT32, "triangles", &table.rows));
        TRY(first_row(s, "a node"));
    }
    TRY(read_nodes(s, b, nodes, &table.rows, &numbered));
    if (table.rows < 0) {
        if (numbers_left(s) != 1) return DAMAGE(s, "expected the count of triangles, alone on its line");
        TRY(value_count(s, INT32, "triangles", &table.rows));
        TRY(first_row(s, "a triangle"));
    }
    if (table.rows == 0) return DAMAGE(s, "the count of triangles is zero");
    TRY(read_triangles(s, &scratch, &table));
    *columns = table.columns;
    TRY(plain_add_triangles(s, b, &table, numbered));
    return builder_end_part(b);
}

/* Whether the triangles from `first` on have so many edges, in all or without those on a boundary. */
static acefmm_status is_edge_count(const mesh *m, local_index first, int64_t count, bool *fits) {
    SCRATCH(scratch);
    mesh body = *m;
    local_index *ring = NULL;
    int64_t edges = 0, boundary = 0;
    body.triangles = mesh_triangle(m, first);
    body.triangle_count -= first;
    TRY(edge_rings_create(&scratch, &body, &ring));
    for (local_index side = 0; side < 3 * body.triangle_count; side++) {
        edges += ring[side] <= side;
        boundary += ring[side] == side;
    }
    *fits = count == edges || count == edges - boundary;
    return ACEFMM_SUCCESS;
}

static bool begins_body(const source *s, body_head previous) {
    int64_t nodes = 0;
    return numbers_left(s) == previous.counts && integers_left(s) == previous.counts &&
           word_to_integer(first_word(s), &nodes) && nodes >= 3;
}

/* A point or a face takes three numbers, and perhaps a keyword. A remark has more words than that. */
static bool could_be_geometry(const source *s) {
    int numbers = 0;
    for (const char *rest = s->rest; *rest;) numbers += word_is_number(word_take(&rest));
    return numbers_left(s) >= 3 || (numbers >= 3 && words_left(s) == numbers + 1);
}

/* Moves on to the next body or the end of the file, over remarks, short lines and a table of edges. */
static acefmm_status pass_remainder(source *s, const mesh *m, local_index first_triangle, body_head head,
                                    int columns) {
    for (int64_t edge_rows = 0;;) {
        TRY(source_next_line(s));
        blank_separators(s);
        if (s->ended) return ACEFMM_SUCCESS;
        if (edge_rows > 0 && edge_rows < head.third_count) {
            edge_rows += plain_claims(s);
            continue;
        }
        if (begins_body(s, head)) return ACEFMM_SUCCESS;
        bool has_edges = false;
        if (edge_rows == 0 && head.third_count > 0 && plain_claims(s)) {
            TRY(is_edge_count(m, first_triangle, head.third_count, &has_edges));
            if (!has_edges) head.third_count = 0;
        }
        edge_rows += has_edges;
        if (has_edges || !could_be_geometry(s)) continue;
        if (numbers_left(s) == columns) return DAMAGE(s, "there are more triangles than the count says");
        return DAMAGE(s,
                      "the triangles are followed by a table that is not understood; remove it if it is not "
                      "part of the surface");
    }
}

static acefmm_status read_tables(source *s, builder *b) {
    b->origin.format = "plain text";
    s->comment_marks = "#!%";
    TRY(first_row(s, "the counts"));
    while (!s->ended) {
        const local_index first_triangle = b->growth.m->triangle_count;
        body_head head;
        int columns = 0;
        TRY(read_body(s, b, &head, &columns));
        TRY(pass_remainder(s, b->growth.m, first_triangle, head, columns));
    }
    return ACEFMM_SUCCESS;
}

/* The file may well be of some other format, so a failure says what it was taken for. */
acefmm_status plain_read(source *s, builder *b) {
    const acefmm_status status = read_tables(s, b);
    if (status != ACEFMM_ERROR_MESH) return status;
    char cause[MESSAGE_BYTES];
    (void)snprintf(cause, sizeof cause, "%s", acefmm_error_message());
    return FAIL(status, "%s (read as plain counts, nodes and triangles, since no other format fits)", cause);
}
