/* exp(-(r / p)^2) */
#ifndef KERNELS_BUILTIN_GAUSSIAN_H
#define KERNELS_BUILTIN_GAUSSIAN_H

#include "kernels/ladder.h"

INLINE void gaussian_rungs(const constants *c, vec r2, int rungs, vec *g) {
    const real rate = -1 / (c->p * c->p);
    g[0] = vec_exp(rate * r2);
    UNROLL for (int n = 1; n < rungs; n++) g[n] = 2 * rate * g[n - 1];
}

DEFINE_CLIMB(gaussian, 1)

#endif
