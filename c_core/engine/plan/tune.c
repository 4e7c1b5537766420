/* Fitting the cost of a near pair to this machine, by timing whole products. */
#include "engine/engine.h"

/* The cost goes up to 8 times from the model's, more than machines differ by. A step must bring the time down
   to this share, which is beyond the noise of a timing. Both are chosen, not fitted. */
enum { MOST_STEPS = 3 };
static const double worthwhile = 0.97;

static acefmm_status time_slowest(team *t, tuning_trial trial, void *context, double pair_cost,
                                  double *seconds) {
    TRY(trial(context, pair_cost, seconds));
    return team_reduce(t, REDUCE_MAX, seconds, 1);
}

acefmm_status engine_tune(team *t, tuning_trial trial, void *context, double *pair_cost) {
    const double modelled = *pair_cost;
    double best = 0, seconds = 0;
    TRY(time_slowest(t, trial, context, modelled, &best));
    for (int direction = 1; direction >= -1 && *pair_cost == modelled; direction -= 2)
        for (int step = 1; step <= MOST_STEPS; step++) {
            const double tried = ldexp(modelled, direction * step);
            TRY(time_slowest(t, trial, context, tried, &seconds));
            if (seconds > worthwhile * best) break;
            best = seconds;
            *pair_cost = tried;
        }
    return ACEFMM_SUCCESS;
}
