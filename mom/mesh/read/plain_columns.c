/* Which columns of a table of triangles are their numbers, their corners and their groups. */
#include "mesh/read/plain.h"

#include <string.h>

static const int64_t *table_row(const triangle_table *table, int64_t row) {
    return table->cells + row * (table->columns + 1);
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

static local_index body_nodes(const builder *b) {
    return b->growth.m->node_count - b->first_node;
}

/* How many different nodes each column names. */
static acefmm_status count_named_nodes(const builder *b, const triangle_table *table,
                                       int64_t named[MOST_COLUMNS]) {
    SCRATCH(scratch);
    uint16_t *seen = NULL; /* [node]: a bit for each column */
    TRY(NEW(&scratch, seen, body_nodes(b)));
    for (int64_t row = 0; row < table->rows; row++)
        for (int c = table->numbered; c < table->columns; c++) {
            const local_index node = builder_find_node(b, table_row(table, row)[c]) - b->first_node;
            if (node < 0) continue;
            named[c] += !(seen[node] >> c & 1);
            seen[node] |= (uint16_t)(1 << c);
        }
    return ACEFMM_SUCCESS;
}

/* A column of corners names over one node in NODES_PER_CORNER, which is chosen well under the third of the
   used nodes that one of the three must name. In a table of higher order it may name fewer, but then still
   over a quarter of what any other column does: there are about two triangles for each corner node. */
enum { NODES_PER_CORNER = 8, MOST_NAMED_PER_CORNER = 4 };

/* Besides, it never names the same node as the column `other`. */
static bool column_is_tag(const builder *b, const triangle_table *table, const int64_t named[MOST_COLUMNS],
                          int column, int other) {
    bool constant = true, repeats = false;
    int64_t most_named = 0;
    for (int c = 0; c < table->columns; c++) most_named = MAX(most_named, named[c]);
    for (int64_t row = 0; row < table->rows; row++) {
        const int64_t *cells = table_row(table, row);
        constant &= cells[column] == table->cells[column];
        repeats |= cells[column] == cells[other];
    }
    return table->has_fractions[column] || constant || repeats ||
           (NODES_PER_CORNER * named[column] <= body_nodes(b) &&
            MOST_NAMED_PER_CORNER * named[column] <= most_named);
}

static acefmm_status find_corner_columns(const source *s, const builder *b, const triangle_table *table,
                                         int *first) {
    int last = table->columns - 1;
    *first = table->numbered;
    int64_t named[MOST_COLUMNS] = {0};
    if (last - *first > 2) TRY(count_named_nodes(b, table, named));
    while (last - *first > 2) {
        const bool last_is_tag = column_is_tag(b, table, named, last, last - 2);
        const bool first_is_tag = column_is_tag(b, table, named, *first, *first + 2);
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
acefmm_status plain_add_triangles(const source *s, builder *b, triangle_table *table, bool numbered) {
    int first = 0, tag = 0;
    table->numbered = table->columns > 3 && first_column_counts(table);
    TRY(find_corner_columns(s, b, table, &first));
    TRY(builder_tolerate(b, find_group_column(s, table, first, &tag)));
    int64_t highest = 0;
    for (int64_t row = 0; row < table->rows; row++)
        for (int c = 0; c < 3; c++) {
            const int64_t label = table_row(table, row)[first + c];
            if (label == 0 && !numbered) b->first_label = 0;
            highest = MAX(highest, label);
        }
    if (highest <= table->rows && table->rows + 1 < body_nodes(b))
        return DAMAGE(s, "the last nodes are unused, so the counts may be the wrong way round; that of the "
                         "nodes goes first");
    for (int64_t row = 0; row < table->rows; row++) {
        const int64_t *cells = table_row(table, row);
        const place where = {s->name, cells[table->columns]};
        TRY(builder_enter_group(b, where, tag >= 0 ? cells[tag] : NO_GROUP_NUMBER));
        memcpy(b->corners, cells + first, 3 * sizeof *cells);
        TRY(builder_add_face(b, (file_element){where, "triangle", row + 1, 3}));
    }
    return ACEFMM_SUCCESS;
}
