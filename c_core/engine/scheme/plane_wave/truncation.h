/* Where the series of a level's translators may end. */
#ifndef ENGINE_SCHEME_PLANE_WAVE_TRUNCATION_H
#define ENGINE_SCHEME_PLANE_WAVE_TRUNCATION_H

#include "engine/plan/budget.h"

/* By a formula. */
int guess_truncation(const engine_request *request, double box_size);

/* By measurement: the best truncation on the smallest grid whose error, rounding included, stays within
   `share` of the budget, or -1. With oversampling set by hand, that truncation as far as it helps. */
acefmm_status lowest_truncation(const level_geometry *g, const error_budget *budget, double share,
                                precision p, int *truncation);

/* Of that measurement. */
double truncation_fitting_cost(const engine_request *request, double box_size);

#endif
