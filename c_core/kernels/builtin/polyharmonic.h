/* r^p log r, for which g_n = r^(p - 2 n) (a_n log r + b_n). */
#ifndef KERNELS_BUILTIN_POLYHARMONIC_H
#define KERNELS_BUILTIN_POLYHARMONIC_H

#include "kernels/ladder.h"

INLINE void polyharmonic_rungs(const constants *c, vec r2, int rungs, vec *g) {
    const vec log_r2 = vec_log(r2);
    vec power = power_from_log(c->p, log_r2);
    real a = 1, b = 0;
    UNROLL for (int n = 0; n < rungs; n++) {
        g[n] = power * (a / 2 * log_r2 + b);
        b = (c->p - (real)(2 * n)) * b + a;
        a *= c->p - (real)(2 * n);
        power *= 1 / r2;
    }
}

DEFINE_CLIMB(polyharmonic, 1)

#endif
