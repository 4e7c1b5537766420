/* P2P, the near field: direct sums over the layout's near lists.

   Where the targets are the sources and the form is plain, one evaluation of the kernel serves a pair in both
   directions. Such work writes to the neighbours' results too, so it goes in rounds of tasks that share no
   cell. The rounds do not depend on the number of threads, and so neither does the order of any sum. */
#ifndef SUM_NEAR_H
#define SUM_NEAR_H

#include "sum/pairs.h"
#include "sum/setting.h"
#include "tree/layout.h"

typedef struct near_field {
    const setting *setting;
    const layout *layout;
    const pair_loops *loops[2]; /* by precision */
    radial *kernels;            /* the setting's, with their tables */
    uint8_t *precisions;        /* (kernel, owned cell) */
    double aim; /* the relative error that it may make; 0 for none but that of double precision */

    local_index task_cells; /* a task is so many consecutive cells */
    int round_count;
    local_index *round_first, *tasks; /* round r has tasks[round_first[r] .. round_first[r + 1] - 1] */
} near_field;

/* For `f` and the forms below it. Only the positions of `points` are read. */
acefmm_status near_create(near_field *near, pool *owner, const setting *s, const layout *l, form f,
                          double aim, const point_rows *points);

/* Adds to the outputs, whose rows run over [kernel][vector][entry][part]. Each thread has `scratch_bytes`. */
void near_apply(const near_field *near, form f, int vectors, const point_rows *points, char *scratch,
                size_t scratch_bytes);

/* The flops of a near pair, for all kernels and vectors. */
double near_pair_flops(const setting *s, form f, int vectors);

static inline bool near_is_mutual(const setting *s, form f) {
    return s->at == ACEFMM_AT_SOURCES && form_is_plain(f);
}

/* The rest is shared by near.c and near_precision.c. */

/* Cuts the pairs of one cell into blocks. Start it zeroed but for the first four fields. */
typedef struct block_walk {
    const layout *layout;
    local_index cell;
    bool mutual;
    precision precision;
    size_t neighbour;                       /* place in the cell's near list */
    local_index sources_done, targets_done; /* of that neighbour, and of the cell */
} block_walk;

/* Blocks with the same targets come in a row. Returns false at the end. */
bool next_block(block_walk *walk, pair_block *block);

/* Sets the precisions, and tabulates the caller's kernels. */
acefmm_status near_choose_precisions(near_field *near, pool *owner, form f, const point_rows *points);

#endif
