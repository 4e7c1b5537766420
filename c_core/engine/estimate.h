/* What a level will cost, in single-precision flops of a well-run loop. Before any error has been measured,
   it goes by formulas for the orders that a tolerance needs. */
#ifndef ENGINE_ESTIMATE_H
#define ENGINE_ESTIMATE_H

#include "engine/blueprint.h"

/* First guesses, for boxes of this size. */
int estimate_order(const engine_request *request, double size);
int estimate_truncation(const engine_request *request, double size);
bool estimate_has_waves(const engine_request *request, double size);

/* Of fitting a level and making its matrices. */
double estimate_setup(const engine_request *request, double size);

/* Sets the costs in a rule. */
void estimate_level(const engine_request *request, precision p, double size, level_rule *rule);

/* Sets the costs of all levels from the measured orders, and says whether those in the lowest two were far
 * off. */
bool estimate_costs(const engine_request *request, const blueprint *design, double root_size,
                    tree_rules *rules);

#endif
