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

/* A leaf with modes keeps a *mode table* and no samples: for each function a row of its modes, which is real
   and serves both sides. For K and M, the test side has one or two further rows of each function: the modes
   that its curl takes, under the real or the imaginary parts of its weights. The rows follow a complex factor
   for each of them on each side. In a short table they hold int16_t, and the factors include their steps. */
enum { MOST_MODE_ROWS = 3 };

typedef struct mode_table {
    void *factors[SIDES];
    char *rows; /* rows[kind][function][mode][class] */
    size_t row_bytes;
    bool is_short;
} mode_table;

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
    const struct mode_table_loops *mode_loops;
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

    int mode_rows;                  /* of each function */
    int curl_parts[MOST_MODE_ROWS]; /* of the weights, in each row after the first: 0 real, 1 imaginary */
    int *by_parity[PARITIES];       /* the terms that have it, and then one past the last term */
    size_t most_mode_rows, most_mode_numbers; /* of a table */

    local_index most_samples;
    int most_order, widest_stride;
    char *work; /* work_bytes for each thread */
    size_t work_bytes;
    double flops, bytes, held_bytes;
};

typedef struct function_leaf_loops {
    size_t (*work_bytes)(const leaves *l);
    void (*p2m)(const leaf_job *job, local_index g, void *moments);
    void (*l2p)(const leaf_job *job, local_index g, const void *locals);
} function_leaf_loops;

SIMD_DECLARE(function_leaf_loops);

typedef struct mode_table_loops {
    function_leaf_loops product;
    size_t (*row_work_bytes)(const leaves *l, int mode_stride);

    /* From the leaf's samples, which must be followed by a vector's worth of numbers. */
    void (*make_rows)(const leaves *l, local_index g, const void *samples, void *work);
} mode_table_loops;

SIMD_DECLARE(mode_table_loops);

static inline size_t mode_row_bytes(const leaves *l, local_index g) {
    const size_t each = l->tables[g].is_short ? sizeof(int16_t) : real_bytes(l->plan->precision);
    return each * PARITIES * (size_t)l->plan->leaves[g].modes->depth;
}

/* Of the factors of so many kinds of row. */
static inline size_t mode_factor_bytes(const leaves *l, local_index g, int kinds) {
    return real_bytes(l->plan->precision) *
           round_up(2 * (size_t)kinds * (size_t)l->plan->leaves[g].count, PARITIES);
}

static inline mode_table mode_table_at(const leaves *l, local_index g) {
    char *source = l->samples + l->tables[g].start, *test = source + mode_factor_bytes(l, g, 1);
    return (mode_table){{source, test},
                        test + mode_factor_bytes(l, g, l->mode_rows),
                        mode_row_bytes(l, g),
                        l->tables[g].is_short};
}

#endif
