/* Points and their data as the hot loops take them. */
#ifndef SUM_POINTS_H
#define SUM_POINTS_H

#include "base/numbers.h"

/* Each coordinate, and each real number of the data, has a row of its own: in the order
   [vector][entry][part]. Loops may read, but not use, up to MOST_LANES numbers past the last point of a row.
 */
typedef struct point_rows {
    double *positions, *inputs, *outputs;
    size_t stride; /* from one row to the next */
} point_rows;

/* Consecutive points. */
typedef struct span {
    local_index first, count;
} span;

enum {
    MOST_VECTORS = 8, /* in one pass through the tree; more go in batches */
    COPY_BLOCK = 256  /* points whose columns are copied together, so that they stay in cache */
};

/* Between rows, and items that hold the `width` numbers of one point. */
void items_to_rows(const double *items, size_t width, span points, double *rows, size_t stride, int threads);
void rows_to_items(const double *rows, size_t stride, span points, double *items, size_t width, int threads);

#endif
