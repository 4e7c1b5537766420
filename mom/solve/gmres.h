/* Restarted block GMRES, preconditioned from the right. */
#ifndef SOLVE_GMRES_H
#define SOLVE_GMRES_H

#include "solve/journal.h"
#include "system/linear_map.h"

/* As docs/solvers.md documents it. */
enum { GMRES_DEFAULT_ITERATIONS = 2000 };

/* The same on all ranks. */
typedef struct solve_result {
    int iterations;   /* rounds in which the Krylov space grew, by one vector or by several */
    int64_t products; /* vectors multiplied by the matrix */
    double residual;  /* the largest |b - A x| / |b| among the columns; a zero column has none */
    double done;      /* only for `progress`: the estimated share of the work on the columns in hand */
} solve_result;

/* The same on all ranks, but for `progress`. Zero lets the solver choose. */
typedef struct solve_settings {
    double residual;    /* to reach in every column; 1e-3 unless given */
    int max_iterations; /* for each column, or block of columns solved together */
    int restart;        /* Krylov vectors kept for each column; chosen from the machine's memory */
    bool use_guess;     /* start from x, not from zero */

    /* The product rounds a vector to single precision, so a sweep may hold its own in that. */
    bool is_rounded;

    /* From gmres_memory.h, in vectors of single precision or less: the basis that blocks are sized for, and
       the longest that it may grow unless `restart` is given. */
    int most_vectors, most_kept;

    /* Null, or called after each iteration with the totals so far and the estimated residual. */
    void (*progress)(void *context, const solve_result *so_far);
    void *progress_context;

    const solve_journal *journal; /* null, or where a sweep keeps its state; gmres_solve keeps none */
} solve_settings;

/* Collective. Solves A x = b for `columns` right-hand sides, which share their Krylov space; they may depend
   on each other or be zero. `preconditioner` approximates the inverse of A, and may be null. The residual
   reported comes from a product with the x returned. With ACEFMM_ERROR_CONVERGENCE, which all ranks return at
   once, x and `result` hold the best that was reached. */
acefmm_status gmres_solve(const linear_map *matrix, const linear_map *preconditioner,
                          const solve_settings *settings, int columns, const double complex *b,
                          double complex *x, solve_result *result);

#endif
