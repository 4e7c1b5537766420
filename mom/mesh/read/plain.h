/* The table of triangles in plain text, whose columns are told apart once all of it is read. */
#ifndef MESH_READ_PLAIN_H
#define MESH_READ_PLAIN_H

#include "mesh/read/builder.h"

/* Chosen: a number, three corners and eight tags. */
enum { MOST_COLUMNS = 12 };

typedef struct triangle_table {
    int64_t rows;
    int columns;
    int64_t *cells; /* [row][columns + 1], the line last */
    bool has_fractions[MOST_COLUMNS];
    bool numbered; /* the first column counts the rows */
} triangle_table;

/* `numbered` tells whether the nodes had numbers of their own. */
acefmm_status plain_add_triangles(const source *s, builder *b, triangle_table *table, bool numbered);

#endif
