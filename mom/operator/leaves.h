/* Between unknowns and the engine's expansions.

   A leaf of functions has a table of samples, each a row of real moments. A triangle gives three, the means
   of p_a times its barycentric coordinates, and they serve the current, the charge and the rotated current of
   all its functions in the leaf. A function is a few pieces, and a piece links it to three samples in a row.
 */
#ifndef OPERATOR_LEAVES_H
#define OPERATOR_LEAVES_H

#include "base/dispatch.h"
#include "operator/survey.h"

enum { PIECE_SAMPLES = 3, COMPONENTS = 4, CHARGE = 3 };

typedef struct piece {
    local_index sample;  /* the first, counted within the leaf */
    local_index weights; /* in leaves.weights */
} piece;

/* The factors on the links of a piece: [field][real, imaginary][component]. */
enum { WEIGHT_L, WEIGHT_K, WEIGHT_M, WEIGHT_FIELDS, WEIGHT_REALS = WEIGHT_FIELDS * 2 * COMPONENTS };

/* Along each axis, the derivative of the term `from` holds `factor` times the term `to`. */
typedef struct slope {
    int from[3], to[3];
    double factor;
} slope;

/* Rows of moment_count(order) reals, without gaps. A short table takes half the memory: it begins with a row
   of leaf.stride floats, a step for each term, and its numbers are int16_t multiples of those. */
typedef struct sample_table {
    size_t start; /* bytes into leaves.samples */
    local_index count;
    bool is_short;
} sample_table;

typedef struct leaves {
    const engine_plan *plan;
    const struct rwg_leaf_loops *loops;
    int pieces_each;
    bool has_k, has_curl; /* K takes part; M or K does */
    bool is_neutral;      /* the total charge of every function is zero, and is kept exactly so */
    double unit;          /* of the links, which are kept near one; charges are also times a length */

    sample_table *tables; /* [leaf] */
    piece *pieces;        /* [function][piece] */
    slope *slopes;        /* ordered by degree */
    int *slopes_up_to;    /* [order] */

    char *samples;

    /* Reals of the plan's precision. */
    void *links;   /* [function][piece][sample][current, charge] */
    void *rotated; /* [function][piece][sample][current x n, 0]; null without M */
    void *weights; /* [entry][WEIGHT_REALS]; entry 0 leaves a function as it is */

    local_index most_samples;
    int most_order, widest_stride;
    char *work; /* work_bytes for each thread */
    size_t work_bytes;
    double flops, bytes; /* of both ends together: flops for each vector, bytes read for any number */
} leaves;

/* One product. The weighted end is the one that tests: it receives, or in a transposed product radiates. */
typedef struct leaf_job {
    const leaves *leaves;
    bool transposed;
    int vectors;
    const double complex *x;
    double complex *y; /* is added to */
} leaf_job;

typedef struct rwg_leaf_loops {
    size_t (*work_bytes)(const leaves *l);
    void (*radiate)(const leaf_job *job, local_index leaf, void *moments);
    void (*receive)(const leaf_job *job, local_index leaf, const void *locals);
} rwg_leaf_loops;

SIMD_DECLARE(rwg_leaf_loops);

acefmm_status leaves_create(pool *owner, int threads, const engine_plan *plan, const survey *s,
                            const function_set *functions, leaves *l);

#endif
