/* The plain text of legacy codes: counts, a line for each node, and a line for each triangle.

   The two counts come first, or each before its table. A line may start with its own number, and a triangle
   may have tags before or after its corners. Which columns are which is told from the whole table. */
#include "mesh/read/formats.h"

#include <inttypes.h>
#include <string.h>

/* Chosen: a number, three corners and eight tags. */
enum { MOST_COLUMNS = 12 };

typedef struct triangle_table {
    int64_t rows;
    int columns;
    int64_t *cells; /* [row][columns + 1], the line last */
    bool has_fractions[MOST_COLUMNS];
    bool numbered; /* the first column counts the rows */
} triangle_table;

static const int64_t *table_row(const triangle_table *table, int64_t row) {
    return table->cells + row * (table->columns + 1);
}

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

/* The first column numbers the triangles if it counts them, or rises while the last one does not stand still.
 */
static bool first_column_counts(const triangle_table *table) {
    const int last = table->columns - 1;
    bool consecutive = true, last_varies = false;
    for (int64_t row = 1; row < table->rows; row++) {
        const int64_t *here = table_row(table, row), *before = table_row(table, row - 1);
        if (here[0] <= before[0]) return false;
        consecutive &= here[0] == before[0] + 1;
        last_varies |= here[last] != before[last];
    }
    return consecutive || last_varies || table->columns > 4;
}

/* A column of corners names over one node in this many. Chosen, well under the third of the used nodes
   that one of the three must name. */
enum { NODES_PER_CORNER = 8 };

/* Besides, it never names the same node as the column `other`. */
static acefmm_status column_is_tag(const builder *b, const triangle_table *table, int column, int other,
                                   bool *tag) {
    SCRATCH(scratch);
    bool *seen = NULL, constant = true, repeats = false;
    int64_t distinct = 0;
    TRY(NEW(&scratch, seen, b->growth.m->node_count));
    for (int64_t row = 0; row < table->rows; row++) {
        const int64_t *cells = table_row(table, row);
        const local_index node = builder_find_node(b, cells[column]);
        constant &= cells[column] == table->cells[column];
        repeats |= cells[column] == cells[other];
        if (node < 0) continue;
        distinct += !seen[node];
        seen[node] = true;
    }
    *tag = table->has_fractions[column] || constant || repeats ||
           NODES_PER_CORNER * distinct <= b->growth.m->node_count;
    return ACEFMM_SUCCESS;
}

static acefmm_status find_corner_columns(const source *s, const builder *b, const triangle_table *table,
                                         int *first) {
    int last = table->columns - 1;
    *first = table->numbered;
    while (last - *first > 2) {
        bool first_is_tag = false, last_is_tag = false;
        TRY(column_is_tag(b, table, last, last - 2, &last_is_tag));
        TRY(column_is_tag(b, table, *first, *first + 2, &first_is_tag));
        if (!first_is_tag && !last_is_tag) break;
        last -= last_is_tag;
        *first += !last_is_tag;
    }
    if (last - *first == 2 && !table->has_fractions[last] && !table->has_fractions[last - 1])
        return ACEFMM_SUCCESS;
    return DAMAGE_AT(
        ((place){s->name, table->cells[table->columns]}),
        "it is not clear which three of these %d columns are a triangle's corners; leave only those",
        table->columns);
}

static bool column_varies(const triangle_table *table, int column) {
    for (int64_t row = 1; row < table->rows; row++)
        if (table_row(table, row)[column] != table->cells[column]) return true;
    return false;
}

/* The groups are in the only column of whole tags, or else in the only one that varies. *column is -1 if
   there are none. */
static acefmm_status find_group_column(const source *s, const triangle_table *table, int first_corner,
                                       int *column) {
    int tags = 0, varying = 0;
    *column = -1;
    for (int c = table->numbered; c < table->columns; c++) {
        if (table->has_fractions[c] || (c >= first_corner && c < first_corner + 3)) continue;
        const bool varies = column_varies(table, c);
        if (varies || tags == 0) *column = c;
        tags++;
        varying += varies;
    }
    if (tags <= 1 || varying == 1) return ACEFMM_SUCCESS;
    return DAMAGE_AT(((place){s->name, table->cells[table->columns]}),
                     "it is not clear which of these %d tags is a triangle's group; leave only that one",
                     tags);
}

/* Nodes without numbers of their own count from 1, or from 0 if a triangle uses that. */
static acefmm_status add_triangles(const source *s, builder *b, const triangle_table *table, bool numbered) {
    int first = 0, tag = 0;
    TRY(find_corner_columns(s, b, table, &first));
    TRY(builder_tolerate(b, find_group_column(s, table, first, &tag)));
    int64_t highest = 0;
    for (int64_t row = 0; row < table->rows; row++)
        for (int c = 0; c < 3; c++) {
            const int64_t label = table_row(table, row)[first + c];
            if (label == 0 && !numbered) b->first_label = 0;
            highest = MAX(highest, label);
        }
    if (highest <= table->rows && table->rows + 1 < b->growth.m->node_count)
        return DAMAGE(s, "the last nodes are unused, so the counts may be the wrong way round; that of the "
                         "nodes goes first");
    for (int64_t row = 0; row < table->rows; row++) {
        const int64_t *cells = table_row(table, row);
        const place where = {s->name, cells[table->columns]};
        if (tag >= 0) TRY(builder_enter_group(b, where, cells[tag]));
        memcpy(b->corners, cells + first, 3 * sizeof *cells);
        TRY(builder_add_face(b, (face){where, "triangle", row + 1, 3}));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_tables(source *s, builder *b) {
    triangle_table table = {.rows = -1};
    int64_t nodes = 0;
    bool numbered = false;
    b->origin.format = "plain text";
    s->comment_marks = "#!%";
    TRY(first_row(s, "the counts"));
    const int counts = numbers_left(s);
    TRY(value_count(s, INT32, "nodes", &nodes));
    if (counts > 1) TRY(value_count(s, INT32, "triangles", &table.rows));
    TRY(first_row(s, "a node"));
    if (counts == 1 && numbers_left(s) == 1) {
        TRY(value_count(s, INT32, "triangles", &table.rows));
        TRY(first_row(s, "a node"));
    }
    TRY(read_nodes(s, b, nodes, &table.rows, &numbered));
    if (table.rows < 0) {
        if (numbers_left(s) != 1) return DAMAGE(s, "expected the count of triangles, alone on its line");
        TRY(value_count(s, INT32, "triangles", &table.rows));
        TRY(first_row(s, "a triangle"));
    }
    if (table.rows == 0) return ACEFMM_SUCCESS;
    TRY(read_triangles(s, b->scratch, &table));
    table.numbered = table.columns > 3 && first_column_counts(&table);
    TRY(source_next_line(s));
    blank_separators(s);
    if (counts < 3 && numbers_left(s) == table.columns)
        return DAMAGE(s, "there are more triangles than the count says");
    return add_triangles(s, b, &table, numbered);
}

/* The file may well be of some other format, so a failure says what it was taken for. */
acefmm_status plain_read(source *s, builder *b) {
    const acefmm_status status = read_tables(s, b);
    if (status != ACEFMM_ERROR_MESH) return status;
    char cause[MESSAGE_BYTES];
    (void)snprintf(cause, sizeof cause, "%s", acefmm_error_message());
    return FAIL(status, "%s (read as plain counts, nodes and triangles, since no other format fits)", cause);
}
