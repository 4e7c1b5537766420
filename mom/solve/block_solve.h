/* The state of block_gmres, which block_journal.c saves and restores. All calls are collective. */
#ifndef SOLVE_BLOCK_SOLVE_H
#define SOLVE_BLOCK_SOLVE_H

#include "solve/block_gmres.h"
#include "solve/hessenberg.h"

/* How much of the cycle in hand the journal has. */
typedef struct cycle_record {
    bool is_from_zero, has_start;
    int steps, directions, basis; /* the last counts no candidates, since each step turns those */

    /* The first so many directions come from an earlier run, whose preconditioner may have been another. They
       cannot be formed again from the basis, and are read whenever the solution needs them. */
    int inherited;
} cycle_record;

typedef struct block_solve {
    gmres_job *job;
    team *team;
    local_index rows;
    int band, widest, most_vectors;
    goal_set goals;
    goal_distance distance;
    double aim; /* the excess at which a cycle ends: under 1, to leave room for rounding in the product */
    double iterations; /* a step counts as the share of the open directions that it takes */
    int earlier_iterations;

    const double complex *b;
    double complex *x, *best;         /* where the cycle began, and its residual in orthonormal axes */
    double complex *trial;            /* the next x */
    double complex *work, *more_work; /* of `widest` columns */
    double complex *directions, *turn;

    pool basis_memory, cycle_memory;
    subspace v;
    hessenberg h;

    cycle_record record;
    double precondition_seconds; /* for one vector, the last time */
} block_solve;

/* more_work = M work */
acefmm_status block_precondition(block_solve *s, int vectors);

/* Empties the basis, and sets its precision and its greatest size. */
acefmm_status block_renew_basis(block_solve *s, precision p);

/* Says that the first `count` vectors of the basis will not change in this cycle. */
acefmm_status block_settle(block_solve *s, int count);

/* Sets `trial` to the best solution of the cycle so far. It overwrites both work arrays. */
acefmm_status block_form_trial(block_solve *s);

/* Saves what the journal allows, after a step whose `width` directions are still in more_work. A width of
   zero means that the step failed, and that the cycle cannot go on. */
acefmm_status block_save(block_solve *s, int width);

/* Takes up the block that an earlier run saved. Either `*is_in_cycle`, and its cycle can go on, or only x is
   set. */
acefmm_status block_restore(block_solve *s, bool *is_in_cycle);

/* trial += Z y over the inherited directions, for y (h.size by band). It overwrites `work`. */
acefmm_status block_add_inherited(block_solve *s, const double complex *y);

#endif
