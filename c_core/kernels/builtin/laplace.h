/* 1 / r */
#ifndef KERNELS_BUILTIN_LAPLACE_H
#define KERNELS_BUILTIN_LAPLACE_H

#include "kernels/ladder.h"

INLINE void laplace_rungs(const constants *c, vec r2, int rungs, vec *g) {
    (void)c;
    g[0] = vec_rsqrt(r2);
    UNROLL for (int n = 1; n < rungs; n++) g[n] = (real)(1 - 2 * n) * (g[0] * g[0]) * g[n - 1];
}

DEFINE_CLIMB(laplace, 1)

#endif
