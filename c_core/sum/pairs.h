/* Direct sums over a block of pairs. The sources are first packed into a thread's scratch in the working
   precision; the loops then run over them in vectors, a few targets at a time. */
#ifndef SUM_PAIRS_H
#define SUM_PAIRS_H

#include "sum/form.h"
#include "sum/points.h"

enum {
    PACK_BYTES = 2048, /* of one row of packed sources, so that a block stays in the first cache */
    PACK_ROW_BYTES = PACK_BYTES + 64, /* with room to overrun */
    LADDER_ROWS = 2 * MOST_RUNGS,
    MOST_RUNS = 64,
    MOST_BLOCK_TARGETS = 512 /* bounds the rounding of sums over targets */
};

typedef struct pair_job {
    const radial *kernel;
    form form;
    int vectors;
    bool mutual; /* for a plain form: the targets also act on the sources that ask for it */
    bool rough;  /* a relative error of 4e-4 in each pair will do */
    point_rows sources, targets;
} pair_job;

typedef struct pair_block {
    span targets;
    double origin[3]; /* subtracted before rounding to the working precision */
    int run_count, source_count;
    span runs[MOST_RUNS];
    bool reacts[MOST_RUNS];
} pair_block;

typedef struct pair_loops {
    /* Adds to the outputs. */
    void (*sum)(const pair_job *job, const pair_block *block, void *scratch);

    /* Lowers gaps[i] to the least nonzero distance, in the maximum norm, from target i of the block. */
    void (*measure)(const pair_job *job, const pair_block *block, void *scratch, double *gaps);
} pair_loops;

SIMD_DECLARE(pair_loops);

/* Positions, squared distances, the ladder, inputs and reactions. */
static inline size_t pair_scratch_bytes(form f, int vectors) {
    return (4 + LADDER_ROWS + 2 * form_input_rows(f, vectors)) * PACK_ROW_BYTES;
}

#endif
