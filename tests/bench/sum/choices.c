/* The automatic plan of a workload against plans set by hand: trees of each leaf size, and the other
   precision. Exits with 1 if a
   plan that meets the tolerance is more than 15% faster. */
#include "request.h"

#include <stdio.h>

static const double LEAST_LEAF = 6, LARGEST_LEAF = 1500, LEAF_STEP = 1.5, ALLOWED = 1.15;

/* The automatic plan's time over that of `r`, or 0 if that misses the tolerance on so many rows. */
static double compare(const trial *automatic, recipe r, int repeats, int rows) {
    trial t;
    trial_open(&t, r);
    REQUIRE(trial_plan(&t));
    double best[2];
    time_in_turn(automatic, &t, repeats, best);
    acefmm_sum_info info = {.size = sizeof info};
    REQUIRE(acefmm_sum_get_info(t.sum, &info));
    const bool misses = rows > 0 && !(trial_error(&t, rows) <= r.options.tolerance);
    if (test_world()->rank == 0)
        printf("    box %-8.3g depth %d, order %2d, %5.0f near pairs, %s: %.3f s against %.3f s%s\n",
               r.options.box_size, info.depth, info.order, (double)info.near_pairs / (double)t.own_sources,
               info.precision == ACEFMM_PRECISION_SINGLE ? "single" : "double", best[1], best[0],
               misses ? ", and misses the tolerance" : "");
    (void)fflush(stdout);
    trial_close(&t);
    return misses ? 0 : best[0] / best[1];
}

/* A uniform tree with about so many points in a leaf. */
static recipe with_leaves(recipe r, double points) {
    const double share = points / r.sources;
    r.options.box_size = r.size * (r.shape == CLOUD_SPHERE ? sqrt(4.5 * share) : cbrt(share));
    r.options.leaf_size = 1;
    return r;
}

static void run(const request *q, int workload) {
    const recipe r = workload_recipe(q, workload);
    trial automatic;
    trial_open(&automatic, r);
    REQUIRE(trial_plan(&automatic));
    acefmm_sum_info info = {.size = sizeof info};
    REQUIRE(acefmm_sum_get_info(automatic.sum, &info));

    /* From the automatic leaves outward, until a plan is clearly slower. */
    double leaf =
        (double)info.near_pairs / (double)automatic.own_sources / (r.shape == CLOUD_SPHERE ? 14 : 27);
    REQUIRE(team_broadcast(test_world(), 0, &leaf, sizeof leaf));
    recipe best = r;
    best.options.precision =
        info.precision == ACEFMM_PRECISION_SINGLE ? ACEFMM_PRECISION_DOUBLE : ACEFMM_PRECISION_SINGLE;
    double most = compare(&automatic, best, 2, q->rows / 10);
    for (int direction = -1; direction <= 1; direction += 2)
        for (int step = direction > 0 ? 0 : -1;; step += direction) {
            const double points = leaf * pow(LEAF_STEP, step);
            if (points < LEAST_LEAF || points > LARGEST_LEAF) break;
            const double ratio = compare(&automatic, with_leaves(r, points), 2, 0);
            if (ratio > most) best = with_leaves(r, points);
            most = fmax(most, ratio);
            if (ratio < 0.6 && step * direction > 1) break;
        }

    /* The fastest of many is partly luck, so it is timed afresh. */
    const double ratio = compare(&automatic, best, 2 * q->repeats, q->rows);
    if (test_world()->rank == 0)
        printf("%s  the automatic plan, with %.0f near pairs, takes %.2f times as long as the best by hand\n",
               workload_name(workload), (double)info.near_pairs / (double)automatic.own_sources, ratio);
    CHECK_BELOW(ratio, ALLOWED);
    trial_close(&automatic);
}

int main(int argc, char **argv) {
    request q;
    if (!request_read(argc, argv, &q)) return 2;
    for (int i = 0; i < WORKLOAD_COUNT; i++)
        if (q.chosen[i]) run(&q, i);
    return check_exit_status();
}
