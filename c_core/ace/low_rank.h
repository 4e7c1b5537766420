/* A real or complex square matrix as a product of two thin ones, by randomized range finding and an SVD
   (Martinsson and Voronin, "A randomized blocked algorithm for efficiently computing rank-revealing
   factorizations of matrices"). Matrices are column-major, with the two parts of a number side by side. */
#ifndef ACE_LOW_RANK_H
#define ACE_LOW_RANK_H

#include "base/pool.h"

typedef struct low_rank {
    int parts;      /* 2 if complex */
    int size;       /* the caller may lower it */
    double *matrix; /* the caller fills it, and low_rank_factor destroys it */

    int rank;
    double *left, *right; /* matrix = left right^H; left is orthonormal, and right orthogonal */
    double *values;       /* the norms of right's columns, descending */
    double squared_error; /* in the Frobenius norm */
    double *work;
} low_rank;

acefmm_status low_rank_create(pool *owner, int parts, int size, low_rank *made);

/* The lowest rank within `squared_error`. Safe on several threads, for different `f`. */
void low_rank_factor(low_rank *f, double squared_error);

#endif
