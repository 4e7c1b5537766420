/* exp(-jkr) / r: the ladder of yukawa.h with p = jk. */
#ifndef KERNELS_BUILTIN_HELMHOLTZ_H
#define KERNELS_BUILTIN_HELMHOLTZ_H

#include "kernels/ladder.h"

INLINE void helmholtz_rungs(const constants *c, vec r2, int rungs, vec *g) {
    const vec inverse = vec_rsqrt(r2), r = r2 * inverse;
    vec re, im;
    vec_sincos(-c->k * r, &im, &re);
    if (c->loss > 0) {
        const vec decay = vec_exp(-c->loss * r);
        re *= decay;
        im *= decay;
    }
    g[0] = re * inverse;
    g[1] = im * inverse;
    const real p_re = c->loss, p_im = c->k, p2_re = p_re * p_re - p_im * p_im, p2_im = 2 * p_re * p_im;
    UNROLL for (int n = 1; n < rungs; n++) {
        const vec below_re = n == 1 ? p_im * im - p_re * re : p2_re * g[2 * n - 4] - p2_im * g[2 * n - 3];
        const vec below_im = n == 1 ? -p_im * re - p_re * im : p2_re * g[2 * n - 3] + p2_im * g[2 * n - 4];
        g[2 * n] = (below_re - (real)(2 * n - 1) * g[2 * n - 2]) * (inverse * inverse);
        g[2 * n + 1] = (below_im - (real)(2 * n - 1) * g[2 * n - 1]) * (inverse * inverse);
    }
}

DEFINE_CLIMB(helmholtz, 2)

#endif
