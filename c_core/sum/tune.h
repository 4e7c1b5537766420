/* Choosing the cost of a near pair, which sets the size of the leaves. */
#ifndef SUM_TUNE_H
#define SUM_TUNE_H

#include "sum/plan.h"

/* Collective. plan_create with the modelled cost, or with a timed one if the options say so. */
acefmm_status plan_create_tuned(setting *s, plan_goal goal, const double *centres, plan **created);

#endif
