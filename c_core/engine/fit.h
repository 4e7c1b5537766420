/* Measuring the errors of the two representations on a level's trials. */
#ifndef ENGINE_FIT_H
#define ENGINE_FIT_H

#include "ace/factors.h"
#include "engine/budget.h"

/* The lowest order up to `highest` whose error stays within `share` of the budget, or -1. */
acefmm_status fit_order(const evidence *e, int kernel, const budget *limits, double share, double half_width,
                        int highest, int *order);

/* Raises an order until it carries plane waves to the level's own elements, within `share` of the tolerance
   at each end. Elements in the corners of boxes need more than plane_wave_order allows for. */
acefmm_status fit_wave_order(const evidence *e, double share, double half_width, int *order);

/* What compressing the translations may add, given `share` of the budget. */
acefmm_status fit_accuracy(const evidence *e, const budget *limits, double share, moment_format format,
                           translation_accuracy *accuracy);

/* The best truncation on the smallest grid whose error, rounding included, stays within
   `share` of the budget, or -1. With oversampling set by hand, that truncation as far as it helps. */
acefmm_status fit_truncation(const evidence *e, const budget *limits, double share, precision p,
                             int *truncation);

/* Orders that carry a plane wave across a box to the tolerance: as a polynomial, and as a pattern. */
int plane_wave_order(const engine_request *request, double half_width);
int pattern_degree(const engine_request *request, double radius);

#endif
