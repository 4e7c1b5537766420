/* GMRES on one block of right-hand sides: what gmres_solve and sweep_by_gmres share. */
#ifndef SOLVE_BLOCK_GMRES_H
#define SOLVE_BLOCK_GMRES_H

#include "solve/batch.h"
#include "solve/gmres.h"
#include "solve/goals.h"

/* A step multiplies as many vectors as an operator takes at once. */
enum { GMRES_WIDEST_STEP = 8 };

/* Krylov vectors for each column, where memory allows, and whatever the memory: shorter restarts tend to
   stall. Chosen, not fitted; to fit them, vary the restart on the bodies of tests/bench/rcs/hard_bodies.sh.
 */
enum { GMRES_DEFAULT_RESTART = 300, GMRES_LEAST_VECTORS = 30 };

/* Why a block fell short of its goals. */
typedef enum shortfall {
    SHORTFALL_ITERATIONS,
    SHORTFALL_STAGNATION,
    SHORTFALL_ROUNDING /* the estimate met them, and fresh products kept disagreeing */
} shortfall;

/* What stays the same from block to block. */
typedef struct gmres_job {
    const linear_map *matrix, *preconditioner;
    solve_settings settings; /* with the residual and the limit of iterations filled in */
    int most_vectors;        /* of the Krylov basis, from memory */
    int widest_block;
    solve_result *totals; /* blocks add their iterations and products */
    shortfall cause;      /* of the last block that fell short */
    batch *batch;         /* in hand */
} gmres_job;

/* Collective. Checks the settings, zeroes `totals`, and shares out memory for a job of `columns` columns. */
acefmm_status gmres_job_create(const linear_map *matrix, const linear_map *preconditioner,
                               const solve_settings *settings, int columns, solve_result *totals,
                               gmres_job *job);

/* Krylov vectors in single precision that a rank of so much `memory` and so many `rows` makes room for. */
int gmres_vectors_that_fit(double memory, double rows, int columns);

/* The most columns that share a basis of so many vectors. */
int gmres_widest_block(const solve_settings *settings, int most_vectors);

/* Of the basis, unless that stalls. */
precision gmres_first_precision(double residual);
bool gmres_has_short_basis(double residual); /* whose used vectors are kept in 16 bits */

/* The width of the next block, when `left` > 0 columns are cut into even ones of at most `widest`. */
static inline int gmres_even_block(int left, int widest) {
    return (left - 1) / ((left - 1) / widest + 1) + 1;
}

/* Moves on from the block in hand, if it `is_solved`, and returns whether there is another. What is left of
   the job's batch is cut into even blocks, but one that was restored keeps its width. */
bool gmres_next_block(gmres_job *job, bool is_solved);

/* Collective. Solves the job's batch, a plain one whose right-hand sides are `b`. */
acefmm_status gmres_solve_batch(gmres_job *job, const double complex *b);

/* Fails with ACEFMM_ERROR_CONVERGENCE if totals->residual is above the one asked for. */
acefmm_status gmres_job_verdict(const gmres_job *job);

/* Collective. Improves x, of goals->band columns, until the goals are met or it gives up; goals->norms tell
   which. The goals need not be prepared. The block is the one in hand of the job's batch. If `b` is null,
   the right-hand sides are that block of a compressed batch, and x must be zero. */
acefmm_status block_gmres(gmres_job *job, goal_set goals, const double complex *b, double complex *x,
                          bool use_guess);

#endif
