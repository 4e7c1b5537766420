/* The error that a level may make. */
#ifndef ENGINE_PLAN_BUDGET_H
#define ENGINE_PLAN_BUDGET_H

#include "engine/plan/sample_pairs.h"

/* The rms size of a level's interactions in each mode, and the rms error that they may have. */
typedef struct error_budget {
    double size[MOST_MODES], allowed[MOST_MODES];
    double tightening; /* the factor in those errors that is due to decay; at most 1 */
} error_budget;

acefmm_status budget_find(const level_geometry *g, int kernel, error_budget *found);

/* Whether the order fitted to one level also suits another, without much waste. Budgets go by kernel. */
bool levels_resemble(const level_geometry *g, const error_budget *budgets, const level_geometry *fitted,
                     const error_budget *fitted_budgets);

#endif
