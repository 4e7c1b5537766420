/* A small dense matrix as a distributed linear map. Every rank can form any entry, and of three or more ranks
   the second holds no rows. */
#ifndef TESTS_SOLVE_MODEL_H
#define TESTS_SOLVE_MODEL_H

#include "system/linear_map.h"

typedef struct model {
    linear_map map;
    local_index first;       /* of this rank's rows */
    double complex *entries; /* those rows, one after the other */
} model;

/* Where the rows of a rank begin. */
local_index model_first_row(const team *t, int total, int rank);

/* scale (D + spread N): D is diagonal and runs from 1 to 4, and N is random with a spectral radius of 1. */
model *model_create(team *t, pool *owner, int total, double scale, double spread);

/* This rank's rows of random columns, which do not depend on the number of ranks. */
double complex *model_random_columns(const model *m, pool *owner, int columns, uint64_t seed);

/* The largest |b - A x| / |b| among the columns. */
double model_residual(const model *m, int columns, const double complex *b, const double complex *x);

#endif
