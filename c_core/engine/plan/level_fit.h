/* One level while its design is being fitted: all that the planner and a scheme know of it. */
#ifndef ENGINE_PLAN_LEVEL_FIT_H
#define ENGINE_PLAN_LEVEL_FIT_H

#include "engine/plan/budget.h"
#include "engine/scheme.h"

struct level_fit {
    const engine_request *request;
    level_geometry geometry; /* a fit may widen its separation, through level_fit_widen */
    error_budget *budgets;   /* for each kernel; zero if the level does not translate */

    /* The norm of the interactions at this level and above, over that of this level's alone. Errors here
       count that many times less in the whole product. */
    double dilution;

    double boxes, boxes_below; /* that have expansions, at this level and at all the lower ones */
    bool holds_elements;       /* that are expanded at this level */
    double setup_allowance;    /* see cost_model.h */
    double *effort;            /* the cost of all fits so far, to which each measurement adds its own */

    const level_design *parent; /* null at the top */
    level_design *design;
    precision precision; /* of the whole tree; a fit may raise it, if level_fit_may_double */
};

/* Whether the level has far pairs. If not, it only passes expansions up and down. */
static inline bool level_fit_translates(const level_fit *fit) {
    return fit->geometry.offsets.count > 0;
}

static inline double level_fit_electrical_size(const level_fit *fit) {
    return electrical_size(fit->request, fit->geometry.box_size);
}

static inline bool level_fit_may_double(const level_fit *fit) {
    return fit->precision == SINGLE && fit->request->options.precision == ACEFMM_PRECISION_AUTO;
}

/* The squared offsets from which boxes can be far, each named for the nearest offset that then is. (2, 0, 0)
   is the usual one buffer box. */
enum { FROM_200 = 4, FROM_210 = 5, FROM_211 = 6, FROM_220 = 8, FROM_300 = 9, FROM_222 = 12, FROM_400 = 16 };

/* Moves on to the next of those separations, up to `limit`, unless the separation was set by hand. Returns
   whether it did. The small step to (2, 2, 0) repays its fit only where near pairs are stored. */
static inline bool level_fit_widen(level_fit *fit, int limit) {
    static const int steps[] = {FROM_200, FROM_210, FROM_211, FROM_220, FROM_300, FROM_222, FROM_400};
    for (size_t i = 0; fit->request->options.buffer_boxes == 0 && i < COUNT_OF(steps); i++)
        if (steps[i] > fit->geometry.separation && steps[i] <= limit &&
            (steps[i] != FROM_220 || fit->request->setup_share > 0)) {
            fit->geometry.separation = steps[i];
            return true;
        }
    return false;
}

#endif
