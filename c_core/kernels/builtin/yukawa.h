/* exp(-p r) / r, for which r^2 g_n = p^2 g_(n-2) - (2 n - 1) g_(n-1). */
#ifndef KERNELS_BUILTIN_YUKAWA_H
#define KERNELS_BUILTIN_YUKAWA_H

#include "kernels/ladder.h"

INLINE void yukawa_rungs(const constants *c, vec r2, int rungs, vec *g) {
    const vec inverse = vec_rsqrt(r2), decay = vec_exp(-c->p * r2 * inverse);
    g[0] = decay * inverse;
    UNROLL for (int n = 1; n < rungs; n++) {
        const vec below = n == 1 ? -c->p * decay : c->p * c->p * g[n - 2];
        g[n] = (below - (real)(2 * n - 1) * g[n - 1]) * (inverse * inverse);
    }
}

DEFINE_CLIMB(yukawa, 1)

#endif
