/* Many right-hand sides, made and consumed a few at a time so that they are never all in memory. */
#ifndef SOLVE_SWEEP_H
#define SOLVE_SWEEP_H

#include "solve/gmres.h"

/* Columns come and go in chunks of this many, but for the last of a sweep or of a restored batch, so the two
   polarisations of a wave are never split. It is chosen, not fitted: a wider chunk makes better matrix
   products, and takes more memory. */
enum { SWEEP_CHUNK = 16 };

/* A direct solver takes this many columns at once, since triangular solves need many to run at speed. Chosen,
   not fitted; step_seconds.solve of a monostatic sweep by LU shows its effect. */
enum { SWEEP_DIRECT_COLUMNS = 16 * SWEEP_CHUNK };

/* A run ends at a number of columns that keeps their weights to a few MB. So few as the second number gain
   nothing from compression, and need less memory without it. */
enum { SWEEP_RUN_COLUMNS = 256 * SWEEP_CHUNK, SWEEP_FEW_COLUMNS = 2 };

/* Of the basis of a run's right-hand sides, and of their solutions. */
precision sweep_precision(const solve_settings *settings);

/* The rank at which a run ends, where the Krylov basis may have so many vectors. */
int sweep_most_rank(int most_vectors);

/* Both calls are made on all ranks together, so they may be collective. Vectors are those of the map. */
typedef struct sweep_client {
    void *context;
    int columns;

    /* Writes the right-hand sides first .. first + count - 1. It is called once for each chunk, in order.
       `b` is null if the journal has them. */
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

/* Collective. A solve for each column, with nothing shared: what compression is measured against. Here a
   chunk has `width` columns, which must divide their number. A solve that gives up shows only in `result`. */
acefmm_status sweep_separately(const linear_map *matrix, const linear_map *preconditioner,
                               const solve_settings *settings, const sweep_client *client, int width,
                               solve_result *result);

/* Collective. A sweep with the inverse itself, from dense_lu.h. The residual passed to collect is 0. */
acefmm_status sweep_by_inverse(const linear_map *inverse, const sweep_client *client);

#endif
