/* Plane-wave translators (Coifman, Rokhlin and Wandzura, "The fast multipole method for the wave equation: a
   pedestrian prescription"). With d a direction and X the target's centre less the source's,

       g(X + x - y) = the integral over d of exp(-jk d . x) T(d) exp(+jk d . y),
       T(d) = -jk / (16 pi^2) times the sum up to the truncation of (-j)^n (2n + 1) h_n(k|X|) P_n(d . X /
   |X|).

   Only offsets with no negative step are stored; the others are their mirror images. */
#ifndef MLFMA_TRANSLATOR_H
#define MLFMA_TRANSLATOR_H

#include "mlfma/filter.h"

typedef struct translator_table {
    int count;
    int *rows;    /* for each sample of the grid, its row of `values`, or -1 if it is not kept */
    void *values; /* [row][offset] samples, times the quadrature weights */
} translator_table;

/* `steps` is (count, 3). Keeps the samples that are `wanted`. */
acefmm_status translator_table_create(pool *owner, int threads, const wave_format *format, int truncation,
                                      const int64_t *steps, int count, const bool *wanted,
                                      translator_table *table);

#endif
