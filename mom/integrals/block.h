/* Dense blocks of the matrix l L + m M + k K of integrals/function.h, for any two lists of functions. */
#ifndef INTEGRALS_BLOCK_H
#define INTEGRALS_BLOCK_H

#include "integrals/function.h"

typedef struct block_filler block_filler;

/* Reserves rules and a workspace of about 1 MB for each of `threads`. Im k <= 0 and k is not zero.
   `tolerance`, from 1e-1 to 1e-8, bounds the relative error that quadrature leaves in a whole product. */
acefmm_status block_filler_create(pool *owner, double complex k, double tolerance, int threads,
                                  block_filler **created);

/* block[i + j * leading] = Z(tests i, sources j), as float complex or double complex. The lists may have any
   length; it is fastest when neighbours in a list are neighbours in space, as each pair of triangles is then
   integrated once. An entry does not depend on what else is in the lists. Allocates nothing; calls may run at
   once if they differ in `thread`, which counts from 0. */
void block_fill(const block_filler *filler, int thread, function_list tests, function_list sources,
                precision stored, void *block, size_t leading);

/* Fails with ACEFMM_ERROR_TOLERANCE if the integrals of any block so far have not converged. */
acefmm_status block_filler_verdict(const block_filler *filler);

#endif
