/* r^-p */
#ifndef KERNELS_BUILTIN_POWER_H
#define KERNELS_BUILTIN_POWER_H

#include "kernels/ladder.h"

INLINE void power_rungs(const constants *c, vec r2, int rungs, vec *g) {
    g[0] = power_from_log(-c->p, vec_log(r2));
    UNROLL for (int n = 1; n < rungs; n++) g[n] = ((real)(2 - 2 * n) - c->p) * (1 / r2) * g[n - 1];
}

DEFINE_CLIMB(power, 1)

#endif
