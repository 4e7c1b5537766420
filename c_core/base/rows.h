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

    /* The same for j times `count` complex numbers. */
    void (*add_turned)(void *to, const void *from, size_t count);

    /* Rounds a row to 16 bits, and returns their step. That is a power of two, so a row that has been widened
       comes out the same again. Its length is a multiple of MOST_LANES. */
    float (*shorten)(int16_t *to, const void *from, size_t length);

    /* Takes `count` such rows back, which follow one another. */
    void (*widen)(void *to, const int16_t *from, const float *steps, int count, size_t length);
} row_loops;

SIMD_DECLARE(row_loops);

#endif
