/* GMRES on one block of right-hand sides: what gmres_solve and sweep_by_gmres share. */
#ifndef SOLVE_BLOCK_GMRES_H
#define SOLVE_BLOCK_GMRES_H

#include "solve/gmres.h"
#include "solve/goals.h"

/* Right-hand sides that share a Krylov space. A wider block needs fewer products for each, and more memory
   and dense algebra. Chosen, not fitted; to fit it, compare the times of a monostatic sweep. */
enum { GMRES_WIDEST_BLOCK = 96 };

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
} gmres_job;

/* Collective. Checks the settings, zeroes `totals`, and shares out memory for a job of `columns` columns. */
acefmm_status gmres_job_create(const linear_map *matrix, const linear_map *preconditioner,
                               const solve_settings *settings, int columns, solve_result *totals,
                               gmres_job *job);

/* Krylov vectors in single precision that a rank of so much `memory` and so many `rows` makes room for. */
int gmres_vectors_that_fit(double memory, double rows, int columns);

/* The width of the next block, when `left` > 0 columns are cut into even blocks. */
static inline int gmres_next_block(const gmres_job *job, int left) {
    const int blocks = (left - 1) / job->widest_block + 1;
    return (left - 1) / blocks + 1;
}

/* Fails with ACEFMM_ERROR_CONVERGENCE if totals->residual is above the one asked for. */
acefmm_status gmres_job_verdict(const gmres_job *job);

/* Collective. Improves x, of goals->band columns, until the goals are met or it gives up; goals->norms tell
   which. The goals need not be prepared. */
acefmm_status block_gmres(gmres_job *job, goal_set goals, const double complex *b, double complex *x,
                          bool use_guess);

#endif
