/* A square matrix as a product of two thin ones, by randomized range finding and an SVD
   (Martinsson and Voronin, "A randomized blocked algorithm for efficiently computing rank-revealing
   factorizations of matrices"). */
#ifndef ACE_LOW_RANK_H
#define ACE_LOW_RANK_H

#include "base/pool.h"

typedef struct low_rank {
    int size, rank; /* the caller may lower the size */
    double *matrix; /* (size, size), column-major; the caller fills it and low_rank_factor destroys it */
    double *left, *right; /* (size, rank) each: matrix = left right^T */
    double *work;
} low_rank;

acefmm_status low_rank_create(pool *owner, int size, low_rank *made);

/* The Frobenius norm of the error stays within `allowed`. Safe on several threads, for different `f`. */
void low_rank_factor(low_rank *f, double allowed);

#endif
