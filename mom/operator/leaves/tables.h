/* What the leaves store, for the files of this folder. */
#ifndef OPERATOR_LEAVES_TABLES_H
#define OPERATOR_LEAVES_TABLES_H

#include "base/dispatch.h"
#include "operator/basis/samples.h"
#include "operator/leaves/leaves.h"

/* Along each axis, the derivative of the polynomial `from` holds `factor` times the polynomial `to`. */
typedef struct slope {
    int from[3], to[3];
    double factor;
} slope;

/* The samples of a leaf: rows of moment_count(order) reals, without gaps. A short table takes half the
   memory: it begins with a row of leaf.stride floats, a step for each moment, and its numbers are int16_t
   multiples of those. */
typedef struct sample_table {
    size_t start; /* bytes into leaves.samples */
    local_index count;
    bool is_short;
} sample_table;

struct leaves {
    const engine_plan *plan;
    const struct function_leaf_loops *loops;
    coupling coupling;
    int pieces_each;
    double unit; /* as in `sampling` */

    sample_table *tables; /* [leaf] */
    char *samples;
    piece *pieces;     /* [function][piece] */
    slope *slopes;     /* ordered by degree */
    int *slopes_up_to; /* [order] */

    /* Reals of the plan's precision. */
    void *links, *rotated; /* as in `sampling` */
    void *weights[SIDES];  /* [piece.weights][term][real, imaginary][LINK_REALS] */

    local_index most_samples;
    int most_order, widest_stride;
    char *work; /* work_bytes for each thread */
    size_t work_bytes;
    double flops, bytes;
};

typedef struct function_leaf_loops {
    size_t (*work_bytes)(const leaves *l);
    void (*p2m)(const leaf_job *job, local_index g, void *moments);
    void (*l2p)(const leaf_job *job, local_index g, const void *locals);
} function_leaf_loops;

SIMD_DECLARE(function_leaf_loops);

#endif
