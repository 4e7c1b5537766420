/* The symmetries of the cube, which act on Cartesian expansions as signed permutations. */
#ifndef ACE_ORIENTATION_H
#define ACE_ORIENTATION_H

#include "ace/shift.h"

/* How an offset follows from its base, the one with the same steps but x >= y >= z >= 0. */
typedef struct orientation {
    uint8_t permutation, signs;
} orientation;

orientation orientation_of(const int64_t step[3], int64_t base[3]);

/* Place i of a row, as an offset sees it, is signs[turn.signs][i] times place places[turn.permutation][i] as
   its base sees it. The signs of padding are zero. */
typedef struct row_symmetry {
    int depth, length; /* reals of a row without and with the padding at its end */
    int *places;
    int8_t *signs;
} row_symmetry;

acefmm_status row_symmetry_create(pool *owner, moment_format format, int parts, row_symmetry *made);

#endif
