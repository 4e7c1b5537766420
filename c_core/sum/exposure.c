#include "sum/exposure.h"

/* In smaller boxes than those of so many top levels, errors vary too smoothly to hide in a few rows. Chosen.
 */
enum { LEVELS = 3 };

/* The exposure is the distance from the targets' mean place in their boxes, to the power 32. An outlier
   at 1.3 times the distance of some thousands of other points then outweighs them all. Chosen. */
enum { SQUARINGS = 4 };

/* From the corner of its box, in boxes. */
static double place_in_box(const plan *p, double box_size, int axis, local_index i) {
    const double x =
        (p->positions[axis * p->stride + i] - engine_plan_of(p->engine)->corner[axis]) / box_size;
    return x - floor(x);
}

static acefmm_status add_level(const plan *p, double box_size, double total, const local_index *targets,
                               local_index count, double *shares) {
    SCRATCH(scratch);
    team *t = &p->setting->team;
    double mean[3] = {0, 0, 0}, sum = 0, *exposures = NULL;
    TRY(NEW(&scratch, exposures, count));
    for (int axis = 0; axis < 3; axis++)
        for (local_index n = 0; n < count; n++) mean[axis] += place_in_box(p, box_size, axis, targets[n]);
    TRY(team_reduce(t, REDUCE_SUM, mean, 3));
    for (local_index n = 0; n < count; n++) {
        for (int axis = 0; axis < 3; axis++)
            exposures[n] += square(place_in_box(p, box_size, axis, targets[n]) -
                                   mean[axis] / (double)p->setting->all_results);
        for (int i = 0; i < SQUARINGS; i++) exposures[n] *= exposures[n];
        sum += exposures[n];
    }
    TRY(team_reduce(t, REDUCE_SUM, &sum, 1));
    for (local_index n = 0; n < count && sum > 0; n++) shares[targets[n]] += total * (exposures[n] / sum);
    return ACEFMM_SUCCESS;
}

acefmm_status exposure_add(const plan *p, double total, double *shares) {
    SCRATCH(scratch);
    const layout *l = p->layout;
    const double top = engine_plan_of(p->engine)->top_box_size;
    local_index *targets = NULL, count = 0;
    TRY(NEW(&scratch, targets, l->owned));
    for (const cell *c = l->cells; c < l->cells + l->owned_cells; c++)
        for (local_index i = c->first + c->count - c->targets; i < c->first + c->count; i++)
            targets[count++] = i;
    for (int level = 0; level < LEVELS && top > 0; level++)
        TRY(add_level(p, ldexp(top, -level), total / LEVELS, targets, count, shares));
    return ACEFMM_SUCCESS;
}
