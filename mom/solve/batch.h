/* Right-hand sides that are excited together, solved block after block, and collected together. A batch is
   what a journal holds at any one time. All calls are collective. */
#ifndef SOLVE_BATCH_H
#define SOLVE_BATCH_H

#include "solve/journal.h"
#include "solve/subspace.h"

/* Right-hand sides that share a Krylov space. A wider block needs fewer products for each, and more memory
   and dense algebra. Chosen, not fitted; to fit it, compare the times of a monostatic sweep. */
enum { GMRES_WIDEST_BLOCK = 96 };

typedef struct batch {
    const solve_journal *journal; /* may be null */
    int first, count;             /* of the sweep's columns */
    double *residuals;            /* [count]: relative, and so far */

    /* Of `size` vectors, the first `done` are solved, and the next `band` are the block in hand. */
    int size, done, band;

    /* A plain batch has a vector for each column. */
    double complex *x;
    size_t rows;

    /* A compressed one is as in sweep.c: solutions replace the right-hand sides in `v`. */
    bool is_compressed;
    subspace *v;
    double complex *weights; /* columns GMRES_WIDEST_BLOCK apart */
    double *norms;

    bool is_saved, has_saved_block; /* the latter until block_gmres has taken the block up */
    int saved_done;
} batch;

/* Sets the counts and the kind of the batch that an earlier run left. Give it its arrays, and restore it. */
acefmm_status batch_find(const solve_journal *journal, batch *found);
acefmm_status batch_restore(batch *b);

/* The vectors that batch_save would write. Not collective. */
int batch_unsaved_vectors(const batch *b);

/* Writes what the journal lacks, and sets the batch's parts of `counts`. `work` has room for a vector. */
acefmm_status batch_save(batch *b, double complex *work, int counts[JOURNAL_PARTS]);

/* Call it once all solutions are collected. */
acefmm_status batch_end(const batch *b);

#endif
