/* The last few plans. The originals take the geometry on every call, so it is recognised by its contents. */
#ifndef RELINK_PLANS_H
#define RELINK_PLANS_H

#include "acefmm/sum.h"
#include "base/team.h"
#include "relink/evaluate.h"

/* All that a plan depends on. Points are those of all ranks. */
typedef struct plan_key {
    double complex k; /* zero for Laplace */
    double tolerance;
    int at; /* ACEFMM_AT_* */
    int64_t counts[SITES];
    const double *points[SITES];
} plan_key;

/* The points of a site that this rank passes to the sum: `first` and the `count` after it. */
typedef struct share {
    size_t first, count;
} share;

static inline share share_of(const team *t, int64_t points) {
    const int64_t first = points * t->rank / t->size, end = points * (t->rank + 1) / t->size;
    return (share){(size_t)first, (size_t)(end - first)};
}

/* Collective. Applies the plan for `key`, which is made unless it has been kept. `fields` hold this rank's
   shares. */
acefmm_status plans_apply(team *t, const plan_key *key, const acefmm_sum_fields *fields);

#endif
