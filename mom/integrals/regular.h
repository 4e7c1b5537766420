/* Regular integrals, for triangles well apart: a Gauss rule on each, with one source triangle to a lane. */
#ifndef INTEGRALS_REGULAR_H
#define INTEGRALS_REGULAR_H

#include "integrals/pair.h"

/* The class of a pair is TRIANGLE_RULES times the test triangle's rule plus the source's, or this. */
enum { NEAR_CLASS = TRIANGLE_RULES * TRIANGLE_RULES };

/* The source triangles as one test triangle sees them. */
typedef struct source_view {
    double corners[3][3][SET_STRIDE]; /* room for either precision */
    int32_t classes[SET_STRIDE];
} source_view;

typedef struct regular_loops {
    void (*classify)(const test_triangle *test, const triangle_set *sources, source_view *view);

    /* For `count` triangles of one class; entry e of the i-th goes to entries[e * SET_STRIDE + i]. Both
       arrays are overrun to a whole vector. */
    void (*integrate)(const test_triangle *test, const source_view *view, int class, const int16_t *triangles,
                      int count, double complex *entries);
} regular_loops;

SIMD_DECLARE(regular_loops);

#endif
