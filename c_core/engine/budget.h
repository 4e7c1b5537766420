/* The error that a level may make. */
#ifndef ENGINE_BUDGET_H
#define ENGINE_BUDGET_H

#include "engine/trials.h"

/* The rms size of a level's interactions in each mode, and the rms error that they may have. */
typedef struct budget {
    double size[MOST_MODES], allowed[MOST_MODES];
} budget;

acefmm_status budget_find(const evidence *e, int kernel, budget *found);

/* Whether the order fitted to one level also suits another, without much waste. Budgets go by kernel. */
bool evidence_resembles(const evidence *e, const budget *budgets, const evidence *fitted,
                        const budget *fitted_budgets);

#endif
