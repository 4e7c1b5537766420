/* Many right-hand sides, made and consumed a few at a time so that they are never all in memory. */
#ifndef SOLVE_SWEEP_H
#define SOLVE_SWEEP_H

#include "solve/gmres.h"

/* Columns come and go in chunks that start at multiples of this, so an even group is never split. */
enum { SWEEP_CHUNK = 16 };

/* Both calls are made on all ranks together, so they may be collective. Vectors are those of the map. */
typedef struct sweep_client {
    void *context;
    int columns;

    /* Writes the right-hand sides first .. first + count - 1. It is called once for each chunk, in order. */
    acefmm_status (*excite)(void *context, int first, int count, double complex *b);

    /* Takes their solutions. It is called once for each chunk, in order, and may lag far behind excite.
       `residual` is at least the largest in the chunk, and above the one asked for only if GMRES gave up. */
    acefmm_status (*collect)(void *context, int first, int count, const double complex *x, double residual);
} sweep_client;

/* Collective. Compresses runs of columns to their numerical rank and solves each run by block GMRES, so that
   every original column meets the residual. Put similar columns, such as neighbouring angles, next to each
   other. `result` adds up the runs. If one does not converge, its best solutions are collected and the sweep
   goes on, to end in ACEFMM_ERROR_CONVERGENCE. */
acefmm_status sweep_by_gmres(const linear_map *matrix, const linear_map *preconditioner,
                             const solve_settings *settings, const sweep_client *client,
                             solve_result *result);

/* Collective. The same with the inverse itself, from dense_lu.h. The residual passed to collect is 0. */
acefmm_status sweep_by_inverse(const linear_map *inverse, const sweep_client *client);

#endif
