/* Measuring what moments and locals of each order lose, on a level's sample pairs. */
#ifndef ENGINE_PLAN_MOMENT_ERROR_H
#define ENGINE_PLAN_MOMENT_ERROR_H

#include "engine/plan/budget.h"

/* The lowest order up to `highest` at which the level's own far pairs err by at most `share` of the budget,
   or -1. */
acefmm_status lowest_m2l_order(const level_geometry *g, int kernel, const error_budget *budget, double share,
                               double half_width, int highest, int *order);

/* The order that carries a wave from afar across a box to the tolerance, by a formula. */
int wave_order(const engine_request *request, double half_width);

/* Raises an order until it carries such waves to the level's own elements, within `share` of the tolerance at
   each end. Elements in the corners of boxes need more than wave_order allows for. */
acefmm_status raise_wave_order(const level_geometry *g, double share, double half_width, int *order);

#endif
