/* The distinct triangles of some functions. Corners are sorted by their coordinates, so that a triangle is
   integrated in the same way whichever function brought it: only then do charges cancel as they should. */
#ifndef INTEGRALS_TRIANGLE_SET_H
#define INTEGRALS_TRIANGLE_SET_H

#include "base/dispatch.h"
#include "integrals/function.h"

/* A larger set integrates fewer triangles twice, but must stay in cache with its entries. A cost
   (docs/tuning.md), chosen; time another with bench_integrals_fill. */
enum {
    SET_FUNCTIONS = 512,
    SET_TRIANGLES = 2 * SET_FUNCTIONS,
    SET_STRIDE = SET_TRIANGLES + 3 * MOST_LANES /* room to overrun, and not a power of two */
};

/* Half `side` of function i is number 2 i + side. */
typedef struct function_half {
    int16_t triangle; /* SET_TRIANGLES if it is missing */
    int16_t tip;      /* which corner */
    int16_t next;     /* half on the same triangle, or -1 */
} function_half;

typedef struct triangle_set {
    int count;
    double corners[3][3][SET_STRIDE]; /* [corner][axis][triangle] */
    double radii[SET_STRIDE];
    const test_weights *weights[SET_TRIANGLES];
    int8_t windings[SET_TRIANGLES]; /* of the sorted corners */
    int16_t first_halves[SET_TRIANGLES];
    function_half halves[2 * SET_FUNCTIONS];
} triangle_set;

/* From `count` <= SET_FUNCTIONS functions, beginning with number `first` of the list. For testing, triangles
   that differ in weights or winding are kept apart. */
void triangle_set_collect(triangle_set *set, function_list list, local_index first, int count,
                          bool for_testing);

static inline void triangle_set_corners(const triangle_set *set, int triangle, double corners[3][3]) {
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < 3; i++) corners[c][i] = set->corners[c][i][triangle];
}

static inline bool same_point(const double a[3], const double b[3]) {
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

#endif
