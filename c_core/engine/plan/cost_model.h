/* What a tree will cost, in single-precision flops of a well-run loop. Each scheme prices its own levels:
   from guessed settings before any error has been measured, and from the fitted ones afterwards. */
#ifndef ENGINE_PLAN_COST_MODEL_H
#define ENGINE_PLAN_COST_MODEL_H

#include "engine/scheme.h"

/* The decimal digits that the tolerance asks for. */
static inline double digits_of(const engine_request *request) {
    return fmax(1, -log10(request->tolerance));
}

/* A vector holds half as many doubles as floats. */
static inline double precision_cost(precision p) {
    return p == SINGLE ? 1 : 2;
}

static inline bool shaped_by_hand(const acefmm_options *options) {
    return options->leaf_size > 0 || options->box_size > 0;
}

/* The share of the far field's set-up that is charged to a product. */
double setup_weight(const engine_request *request);

/* What a level's set-up may cost before a direct sum of so many pairs would have been cheaper. */
double setup_allowance(const engine_request *request, double pairs);

/* Of measuring the errors of a level's moments up to an order. */
double moment_fitting_cost(const engine_request *request, int order);

/* The order of moments that boxes of this size are likely to need. */
int guess_order(const engine_request *request, double box_size);

/* The likely design of a level with boxes of this size. */
level_design guess_design(const engine_request *request, double box_size);

/* Its costs. Those of set-up include the planner's own. */
level_cost guess_cost(const engine_request *request, precision p, double box_size);

/* Sets the costs in `rules` to those of a fitted design, and says whether any that shape the leaves were far
   off. */
bool cost_model_reprice(const engine_request *request, const tree_design *design, double root_size,
                        tree_rules *rules);

/* Turns costs that shape a tree into those that load its ranks in a product. */
void cost_model_load(const engine_request *request, const tree_design *design, tree_rules *costs);

#endif
