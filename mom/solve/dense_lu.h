/* The whole matrix, spread block-cyclically over the ranks and factored by ScaLAPACK. */
#ifndef SOLVE_DENSE_LU_H
#define SOLVE_DENSE_LU_H

#include "integrals/function.h"
#include "solve/linear_map.h"

typedef struct dense_request {
    double complex k; /* from wavenumber_read */
    double tolerance; /* of the integrals */
    double residual;  /* single precision is used where it leaves less than this */

    /* This rank's share, which also gives its rows of a vector. Any order works; the fill is fastest when
       neighbours in the list are neighbours in space. */
    const rwg_function *functions;
    local_index count;
} dense_request;

typedef struct dense_lu {
    linear_map inverse; /* for any number of vectors */
    precision precision;
    double condition; /* estimated in the 1-norm, after scaling the diagonal to one */
    double residual;  /* measured for a random right-hand side, on sampled rows */
    double fill_seconds, factor_seconds;
} dense_lu;

/* Collective. Fills and factors the matrix, which lives as long as `owner` and keeps `t`. One that is
   singular, or so ill-conditioned that rounding would spoil the solution, is ACEFMM_ERROR_TOLERANCE. */
acefmm_status dense_lu_create(team *t, pool *owner, const dense_request *request, dense_lu *created);

/* The precision that is tried first, for a mean edge of `mean_edge` / |k|. Double follows if single falls
 * short. */
precision dense_lu_first_precision(double mean_edge, double tolerance, double residual);

#endif
