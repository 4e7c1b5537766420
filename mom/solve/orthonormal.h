/* Keeping a basis orthonormal as it grows. */
#ifndef SOLVE_ORTHONORMAL_H
#define SOLVE_ORTHONORMAL_H

#include "solve/subspace.h"

/* Room for a step of GMRES, and for a chunk of a sweep. */
enum { ORTHONORMAL_MOST_ADDED = 16 };

/* Collective. Appends `count` orthonormal columns such that x = V h, where h has a row for each column of the
   extended V. x may have any scale and rank: what it lacks is made up by arbitrary columns of negligible
   weight. If x is not finite, the error names it as `what`. */
acefmm_status orthonormal_extend(subspace *v, int count, const double complex *x, const char *what,
                                 double complex *h, int leading);

#endif
