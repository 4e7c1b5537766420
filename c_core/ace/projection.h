/* The matrix that turns moments into a local expansion, from values of the kernel alone:

       T[b][a] = the mean over x and y in [-1, 1]^3 of p_b(x) K(X + h (x - y)) p_a(y).

   This is the least-squares polynomial over both boxes. The Taylor series of the same degree, which uses the
   kernel's derivatives at X, needs about half as many orders again and is worst at the corners.

   K is interpolated in d = x - y on a Chebyshev grid, after which the mean separates by axis. */
#ifndef ACE_PROJECTION_H
#define ACE_PROJECTION_H

#include "ace/moments.h"
#include "base/pool.h"

typedef struct projection {
    int order, points;
    double *nodes; /* values of d along an axis, in [-2, 2] */
    double
        *weights; /* [node][a][b]: the mean of q_b(x) q_a(y) times the node's Lagrange polynomial of x - y */
} projection;

acefmm_status projection_create(pool *owner, int order, projection *made);

size_t projection_work_count(const projection *p);

/* `values` is K at [z node][y node][x node]. T[b][a] goes to matrix[b + a * leading]. */
void projection_apply(const projection *p, const double *values, double *matrix, size_t leading,
                      double *work);

#endif
