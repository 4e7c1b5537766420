/* A kernel given by the caller's function. That may be slow and is not safe on threads, so the near field
   uses a table of piecewise polynomials in its place. */
#ifndef KERNELS_TABLE_H
#define KERNELS_TABLE_H

#include "base/pool.h"
#include "kernels/radial.h"

/* Sets kernel->table, for `rungs` rungs from r = nearest > 0 to farthest, to a relative `accuracy`. */
acefmm_status radial_tabulate(pool *owner, radial *kernel, int rungs, double nearest, double farthest,
                              double accuracy);

/* In double precision. Without a table it calls the function. */
climb_function function_climb;

#endif
