/* The cost model, in single-precision flops of a well-run loop. It shapes the tree before any error has been
   measured, from formulas for the orders that a tolerance will need. */
#ifndef ENGINE_ESTIMATE_H
#define ENGINE_ESTIMATE_H

#include "engine/blueprint.h"

/* Elements sink only into boxes that are at least 1 / PROTRUSION times their radius. */
#define PROTRUSION 0.42

/* Collective. `extended` says that elements have radii. */
acefmm_status estimate_rules(const curve *c, const engine_request *request, precision p, bool extended,
                             tree_rules *rules);

/* Replaces the estimated costs by those of the measured orders, for the load balance. */
void estimate_costs(const engine_request *request, const blueprint *design, tree_rules *rules);

/* First guesses, for a box of this size. */
int estimate_order(const engine_request *request, double size);
int estimate_truncation(const engine_request *request, double size);

#endif
