/* The symmetries of the cube, which act on Cartesian expansions as signed permutations. */
#ifndef ACE_ORIENTATION_H
#define ACE_ORIENTATION_H

#include "ace/shift.h"

/* How an offset follows from its base, the one with the same steps but x >= y >= z >= 0. */
typedef struct orientation {
    uint8_t permutation, signs;
} orientation;

orientation orientation_of(const int64_t step[3], int64_t base[3]);

/* Term i, as an offset sees it, is signs[turn.signs][i] times term places[turn.permutation][i] as its base
   sees it. Both tables have rows of `terms`, and keep the degree of a term. */
typedef struct term_symmetry {
    int terms;
    int *places;
    int8_t *signs;
} term_symmetry;

acefmm_status term_symmetry_create(pool *owner, int order, term_symmetry *made);

#endif
