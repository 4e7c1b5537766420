/* When a block of right-hand sides counts as solved, and what to work on until then. */
#ifndef SOLVE_GOALS_H
#define SOLVE_GOALS_H

#include "base/numbers.h"
#include "base/pool.h"

/* With R the residuals of `band` right-hand sides, each of the `count` combinations R weights(:, j) must have
   a norm of at most limits[j]. */
typedef struct goal_set {
    int band, count;
    const double complex *weights;
    int leading;
    const double *limits;
    double *norms; /* set by goals_measure */

    double complex *combined, *gram, *work;
    double *values;
    double gap, first_gap; /* see goals_share_done */
} goal_set;

typedef struct goal_distance {
    double largest; /* norm */
    double excess;  /* the largest ratio of norm to limit */
} goal_distance;

/* Completes a set whose first six fields are given. */
acefmm_status goals_prepare(pool *owner, goal_set *goals);

/* `residual` (band by band) is R in orthonormal axes. */
goal_distance goals_measure(goal_set *goals, const double complex *residual);

/* After a measure that found an excess above `aim`. Writes the `*width` directions (band by width) along
   which the goals above it are furthest off, at most `most` of them, and counts in `*open` all that still
   matter. */
acefmm_status goals_directions(goal_set *goals, double aim, int most, double complex *directions, int *width,
                               int *open);

/* An estimate of the share of the products that have been made. The largest residual of a block says little,
   as it may hardly fall until the end. But each product shrinks the volume that the residuals span by a like
   factor, so this goes by the gap: the logarithm of that volume, in units of the limits. */
double goals_share_done(const goal_set *goals);

#endif
