/* log r */
#ifndef KERNELS_BUILTIN_LOG_H
#define KERNELS_BUILTIN_LOG_H

#include "kernels/ladder.h"

INLINE void log_rungs(const constants *c, vec r2, int rungs, vec *g) {
    (void)c;
    g[0] = vec_log(r2) / 2;
    UNROLL for (int n = 1; n < rungs; n++) g[n] = n == 1 ? 1 / r2 : (real)(2 - 2 * n) * g[1] * g[n - 1];
}

DEFINE_CLIMB(log, 1)

#endif
