/* sqrt(r^2 + p^2) */
#ifndef KERNELS_BUILTIN_MULTIQUADRIC_H
#define KERNELS_BUILTIN_MULTIQUADRIC_H

#include "kernels/ladder.h"

INLINE void multiquadric_rungs(const constants *c, vec r2, int rungs, vec *g) {
    const vec sum = r2 + c->p * c->p, inverse = vec_rsqrt(sum);
    g[0] = sum * inverse;
    UNROLL for (int n = 1; n < rungs; n++) g[n] = (real)(3 - 2 * n) * (inverse * inverse) * g[n - 1];
}

DEFINE_CLIMB(multiquadric, 1)

#endif
