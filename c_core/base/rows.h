/* Small matrix products whose rows lie anywhere in memory. BLAS would need them copied together first. */
#ifndef BASE_ROWS_H
#define BASE_ROWS_H

#include "base/dispatch.h"

typedef struct row_loops {
    int lanes; /* widths are multiples of this */

    /* For i < count and j < width: to[i][j] = (or +=) the sum over k < depth of from[i][k] matrix[k][j].
       The rows of `matrix` are `width` reals long. Rows in `to` must differ. */
    void (*multiply)(void *const *to, const void *const *from, int count, const void *matrix, int depth,
                     int width, bool add);

    /* to[i] += from[i] */
    void (*add)(void *to, const void *from, size_t count);
} row_loops;

SIMD_DECLARE(row_loops);

#endif
