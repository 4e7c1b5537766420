/* The plans of one sum: the usual one, and a stricter one for strengths with which that misses the tolerance.
 */
#ifndef SUM_PLAN_SET_H
#define SUM_PLAN_SET_H

#include "sum/batch.h"

typedef struct plan_set {
    plan *usual, *strict; /* the second may be null */
    double refused_aim;   /* the loosest for which a plan proved too dear, or zero */
    double setup_seconds;
} plan_set;

/* All collective. After a failure the set is as good as before. */
acefmm_status plan_set_create(setting *s, form f, const double *centres, plan_set *set);

/* Plans again if `f` has more than the plans. */
acefmm_status plan_set_widen(plan_set *set, form f);

/* From loading to storing, with the first plan that keeps the tolerance. */
acefmm_status plan_set_apply(plan_set *set, batch *b);

void plan_set_describe(const plan_set *set, acefmm_sum_info *info);
void plan_set_destroy(plan_set *set);

#endif
