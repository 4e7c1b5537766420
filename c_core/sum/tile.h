/* For *.simd.c files: a few targets against the packed sources of a block. */
#ifndef SUM_TILE_H
#define SUM_TILE_H

#include "base/simd_math.h"
#include "sum/pairs.h"

enum { ROW = PACK_ROW_BYTES / REAL_BYTES, MOST_TILE_TARGETS = 4 };

typedef struct tile {
    const pair_job *job;
    double factor; /* of the kernel */

    /* Rows of ROW reals. Padding repeats the place of the first source, without strength. */
    int length;
    real *positions, *squares, *inputs, *reactions;
    real *ladder; /* (target, rung, part) */

    span targets; /* missing ones repeat the place of the last */
    real at[MOST_TILE_TARGETS][3];
} tile;

/* Adds one vector's sums to the targets' outputs, and to the reactions if the job is mutual. */
typedef void tile_loop(const tile *t, int vector);

typedef struct tile_loops {
    int targets;      /* in a tile */
    tile_loop *fused; /* null, or a loop that also fills the ladder */
    tile_loop *staged;
} tile_loops;

tile_loops SIMD_NAME(tile_loops_for)(const pair_job *job);

/* Sets r to the vectors from the sources at `j` to a target, and returns their squared lengths. */
INLINE vec displacement(const real at[3], const real *positions, int j, vec r[3]) {
    UNROLL for (int axis = 0; axis < 3; axis++) r[axis] = at[axis] - vec_load(positions + axis * ROW + j);
    return r[0] * r[0] + r[1] * r[1] + r[2] * r[2];
}

#endif
