/* A growing subspace, such as a Krylov space, held as distributed columns V in either precision. No result
   depends on the number of threads, and nothing here is collective. */
#ifndef SOLVE_SUBSPACE_H
#define SOLVE_SUBSPACE_H

#include "base/rows.h"
#include "base/team.h"

typedef struct subspace {
    team *team;
    pool *owner;
    local_index rows;
    precision precision;
    int size;    /* columns in use; lowering it forgets the last ones and keeps their memory */
    int settled; /* the first so many have been rounded to 16 bits, and cannot change */

    int widest, panel_width;
    const row_loops *loops;
    struct subspace_panel *panels; /* each of panel_width columns */
    size_t panel_count, panel_capacity;
    void *tiles;   /* some rows of `widest` columns, for each thread */
    char *factors; /* a small matrix in the stored precision */
    double complex *partial_sums;
    size_t factor_bytes, partial_capacity;
} subspace;

/* No call may have a `count` above `widest`. The arrays lie in `owner`. */
acefmm_status subspace_create(team *t, pool *owner, local_index rows, precision p, int widest, subspace *v);

/* Adds `count` columns, for subspace_write to fill. */
acefmm_status subspace_grow(subspace *v, int count);

/* Rounds the first `count` columns of a subspace in single precision to 16 bits, which halves their memory.
   That changes each by about 5e-5. */
acefmm_status subspace_settle(subspace *v, int count);

/* Forgets all columns, and frees those that have settled. */
void subspace_clear(subspace *v);

/* Of a subspace that has grown to `size` columns. */
double subspace_bytes(local_index rows, precision p, int widest, int size, int settled);

/* Column j of V to x, and V(:, j) = factor x. */
void subspace_read(const subspace *v, int j, double complex *x);
void subspace_write(subspace *v, int j, double factor, const double complex *x);

/* y = V(:, 0 .. used - 1) h, of `count` columns. */
acefmm_status subspace_combine(subspace *v, int used, const double complex *h, int leading, int count,
                               double complex *y);

/* Replaces the last `replaced` columns by `count` <= replaced combinations of the last `used`; h has no gaps.
 */
acefmm_status subspace_transform(subspace *v, int used, const double complex *h, int replaced, int count);

/* W += (W y) z for the last `used` columns W, where y is `used` by `rank` and z the other way round. Neither
   has gaps. */
acefmm_status subspace_update(subspace *v, int used, int rank, const double complex *y,
                              const double complex *z);

/* The partial sums that the next call keeps for each of its own. */
int subspace_stripes(local_index rows);

/* sums (size by count) = V^H times its last `count` columns, over this rank's rows. */
acefmm_status subspace_project(subspace *v, int count, double complex *sums);

#endif
