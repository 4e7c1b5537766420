/* Results that lie on one rank, copied to the ranks that want them. */
#ifndef SCATTER_HAND_OUT_H
#define SCATTER_HAND_OUT_H

#include "base/team.h"

/* Collective. Copies `bytes` from `source` on the rank `root` to `copy` on every rank where that is not null.
   On the root, `copy` may be `source` itself. */
acefmm_status hand_out(team *t, int root, const void *source, void *copy, size_t bytes);

#endif
