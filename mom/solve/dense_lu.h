/* The whole matrix, spread block-cyclically over the ranks and factored by ScaLAPACK. */
#ifndef SOLVE_DENSE_LU_H
#define SOLVE_DENSE_LU_H

#include "system/entries.h"
#include "system/linear_map.h"

typedef struct dense_lu {
    linear_map inverse; /* for any number of vectors */
    precision precision;
    double condition; /* estimated in the 1-norm, after scaling the diagonal to one */
    double residual;  /* measured for a random right-hand side, on sampled rows */
    double fill_seconds, factor_seconds;
} dense_lu;

/* Collective. Fills and factors the matrix, in single precision where that leaves less than `residual`. The
   factors live as long as `owner`, and keep the team of `matrix` but nothing else. A matrix that is singular,
   or so ill-conditioned that rounding would spoil the solution, is ACEFMM_ERROR_TOLERANCE. */
acefmm_status dense_lu_create(pool *owner, const matrix_entries *matrix, double residual, dense_lu *created);

/* The precision that is tried first, for a mean edge of `mean_edge` / |k|. Double follows if single falls
 * short. */
precision dense_lu_first_precision(double mean_edge, double tolerance, double residual);

#endif
