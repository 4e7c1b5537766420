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

typedef struct body {
    int counts, columns;      /* numbers on its first line, and on that of a triangle */
    int64_t nodes, triangles; /* as announced; the second is -1 until it is */
    local_index first_node, first_triangle;
    int64_t edges, inner_edges; /* zero until counted */
} body;

/* From the line of the counts to that of the first node. */
static acefmm_status read_counts(source *s, body *first) {
    *first = (body){.counts = numbers_left(s), .triangles = -1};
    TRY(value_count(s, INT32, "nodes", &first->nodes));
    if (first->counts > 1) TRY(value_count(s, INT32, "triangles", &first->triangles));
    TRY(first_row(s, "a node"));
    if (first->counts > 1 || numbers_left(s) != 1) return ACEFMM_SUCCESS;
    TRY(value_count(s, INT32, "triangles", &first->triangles));
    return first_row(s, "a node");
}

/* From the line of the first node to that of the last triangle. */
static acefmm_status read_body(source *s, builder *b, body *read) {
    SCRATCH(scratch);
    triangle_table table = {.rows = read->triangles};
    bool numbered = false;
    read->first_node = b->growth.m->node_count;
    read->first_triangle = b->growth.m->triangle_count;
    TRY(read_nodes(s, b, read->nodes, &table.rows, &numbered));
    if (table.rows < 0) {
        if (numbers_left(s) != 1) return DAMAGE(s, "expected the count of triangles, alone on its line");
        TRY(value_count(s, INT32, "triangles", &table.rows));
        TRY(first_row(s, "a triangle"));
    }
    if (table.rows == 0) return DAMAGE(s, "the count of triangles is zero");
    TRY(read_triangles(s, &scratch, &table));
    read->columns = table.columns;
    TRY(plain_add_triangles(s, b, &table, numbered));
    return builder_end_part(b);
}

/* Only when they are needed, and only once. */
static acefmm_status count_edges(const mesh *m, body *last) {
    SCRATCH(scratch);
    mesh part = *m;
    local_index *ring = NULL;
    if (last->edges > 0) return ACEFMM_SUCCESS;
    part.triangles = mesh_triangle(m, last->first_triangle);
    part.triangle_count -= last->first_triangle;
    TRY(edge_rings_create(&scratch, &part, &ring));
    for (local_index side = 0; side < 3 * part.triangle_count; side++) {
        last->edges += ring[side] <= side;
        last->inner_edges += ring[side] < side;
    }
    return ACEFMM_SUCCESS;
}

static bool is_edge_count(const body *last, int64_t count) {
    return count == last->edges || count == last->inner_edges;
}

/* A point or a face takes three numbers, and perhaps a keyword. A remark has more words than that. */
static bool could_be_geometry(const source *s) {
    int numbers = 0;
    for (const char *rest = s->rest; *rest;) numbers += word_is_number(word_take(&rest));
    return numbers_left(s) >= 3 || (numbers >= 3 && words_left(s) == numbers + 1);
}

static acefmm_status next_line(source *s) {
    TRY(source_next_line(s));
    blank_separators(s);
    return ACEFMM_SUCCESS;
}

/* Lines in a row that have the same shape. */
typedef struct table_shape {
    place start;
    int64_t rows, leading[2]; /* its first two integers, or -1 */
    int numbers;
    bool has_fractions, could_be_geometry;
} table_shape;

/* From its first row to the line after it. */
static acefmm_status pass_table(source *s, table_shape *t) {
    const int words = words_left(s);
    *t = (table_shape){source_place(s), 0, {-1, -1}, numbers_left(s), false, false};
    for (int found = 0; !s->ended && words_left(s) == words && numbers_left(s) == t->numbers; t->rows++) {
        t->has_fractions |= integers_left(s) < t->numbers;
        t->could_be_geometry |= could_be_geometry(s);
        for (int left = integers_left(s); left > 0 && found < 2; left--)
            word_to_integer(word_take(&s->rest), &t->leading[found++]);
        TRY(next_line(s));
    }
    return ACEFMM_SUCCESS;
}

static bool is_like_counts(const table_shape *t, int counts) {
    return t->numbers == counts && t->rows <= (counts == 1 ? 2 : 1) && !t->has_fractions &&
           t->leading[0] >= 3;
}

/* Codes list their edges, and values such as normals for each node or triangle. Any other wide table could be
   a part of the body. */
static acefmm_status require_harmless(const table_shape *t, const mesh *m, const body *last) {
    const bool has_values = t->has_fractions && (t->rows == m->node_count - last->first_node ||
                                                 t->rows == m->triangle_count - last->first_triangle);
    if (has_values || is_edge_count(last, t->rows)) return ACEFMM_SUCCESS;
    if (t->numbers == last->columns)
        return DAMAGE_AT(t->start, "there are more triangles than the count says");
    return DAMAGE_AT(t->start,
                     "the triangles are followed by a table that is not understood; remove it if it is not "
                     "part of the surface");
}

/* Moves on to the first node of the next body, and sets its counts, or to the end of the file. */
static acefmm_status find_next_body(source *s, const mesh *m, body *last) {
    TRY(next_line(s));
    while (!s->ended) {
        table_shape t;
        TRY(pass_table(s, &t));
        if (t.could_be_geometry || last->counts == 1) TRY(count_edges(m, last));
        const bool heads_edges = t.numbers * t.rows == 1 && is_edge_count(last, t.leading[0]);
        if (!s->ended && is_like_counts(&t, last->counts) && !heads_edges) {
            *last = (body){.counts = last->counts, .nodes = t.leading[0], .triangles = t.leading[1]};
            return plain_claims(s) ? ACEFMM_SUCCESS : first_row(s, "a node");
        }
        if (t.could_be_geometry) TRY(require_harmless(&t, m, last));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_tables(source *s, builder *b) {
    body next;
    b->origin.format = "plain text";
    s->comment_marks = "#!%";
    TRY(first_row(s, "the counts"));
    TRY(read_counts(s, &next));
    while (!s->ended) {
        TRY(read_body(s, b, &next));
        TRY(find_next_body(s, b->growth.m, &next));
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
