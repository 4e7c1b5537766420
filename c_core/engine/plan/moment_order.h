/* Choosing the order of a level's moments and locals. They must serve its own M2L, and carry the fields that
   the levels above have translated. */
#ifndef ENGINE_PLAN_MOMENT_ORDER_H
#define ENGINE_PLAN_MOMENT_ORDER_H

#include "engine/plan/level_fit.h"

/* What the levels above have shown. Zeroed at the top. */
typedef struct order_search {
    double ratio; /* by which one more order shrinks the error of their fields, at the level in hand */

    /* The last level of a scale-free scheme whose order was measured, or null. */
    const level_fit *measured;
    double first_separation; /* that it began with */
    int order;
} order_search;

/* Moves on to the next level, whether or not that has moments. */
void order_search_descend(order_search *search);

/* Sets the moments in the level's design, and may widen its separation. *found is false if no order will do.
 */
acefmm_status moment_order_fit(order_search *search, level_fit *fit, bool *found);

#endif
