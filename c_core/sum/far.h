/* Putting a sum's request to the engine. */
#ifndef SUM_FAR_H
#define SUM_FAR_H

#include "engine/engine.h"
#include "sum/form.h"
#include "sum/setting.h"

/* Collective. An `aim` of 0 asks for no far field. */
acefmm_status far_create(setting *s, pool *owner, form f, const double *centres, double aim, double pair_cost,
                         engine **created);

#endif
