#include "solve/goals.h"

#include "solve/algebra.h"

/* zheev's workspace, ample for its blocked code. */
enum { WORK_PER_ROW = 32 };

/* Both are squares. A direction matters while the residuals along it exceed half of their limits. It waits
   while they are under a tenth of those along the first, as the others may yet remove it. Chosen, not fitted;
   to fit them, minimise `products` in the report of a monostatic sweep. */
static const double matters = 0.25, waiting_share = 0.01;

acefmm_status goals_prepare(pool *owner, goal_set *goals) {
    TRY(NEW(owner, goals->combined, (size_t)goals->band * goals->count));
    TRY(NEW(owner, goals->gram, goals->band * goals->band));
    TRY(NEW(owner, goals->work, WORK_PER_ROW * goals->band));
    return NEW(owner, goals->values, 4 * goals->band);
}

static void gap_set(goal_set *goals, double gap) {
    goals->gap = gap;
    goals->first_gap = fmax(goals->first_gap, gap);
}

double goals_share_done(const goal_set *goals) {
    return goals->first_gap > 0 ? 1 - goals->gap / goals->first_gap : 0;
}

goal_distance goals_measure(goal_set *goals, const double complex *residual) {
    const int band = goals->band;
    goal_distance distance = {0, 0};
    complex_product(DOUBLE, "NN", band, goals->count, band, 1, residual, band, goals->weights, goals->leading,
                    0, goals->combined, band);
    for (int j = 0; j < goals->count; j++) {
        goals->norms[j] = complex_norm(band, goals->combined + (size_t)j * band);
        distance.largest = MAX(distance.largest, goals->norms[j]);
        distance.excess = MAX(distance.excess, goals->norms[j] / goals->limits[j]);
    }
    if (band == 1) gap_set(goals, log(fmax(1, distance.excess)));
    return distance;
}

acefmm_status goals_directions(goal_set *goals, double aim, int most, double complex *directions, int *width,
                               int *open) {
    const int band = goals->band, work_size = WORK_PER_ROW * band;
    for (int j = 0; j < goals->count; j++) {
        const double factor = goals->norms[j] / goals->limits[j] > aim ? 1 / (aim * goals->limits[j]) : 0;
        for (int i = 0; i < band; i++) goals->combined[i + (size_t)j * band] *= factor;
    }
    complex_product(DOUBLE, "NC", band, band, goals->count, 1, goals->combined, band, goals->combined, band,
                    0, goals->gram, band);
    int info = 0;
    zheev_("V", "U", &band, goals->gram, &band, goals->values, goals->work, &work_size, goals->values + band,
           &info, 1, 1);
    if (info != 0) return FAIL(ACEFMM_ERROR_LIBRARY, "LAPACK's zheev failed with code %d", info);

    /* The values ascend, and are squares of how many times the limits lie along each direction. */
    double gap = 0;
    for (int i = 0; i < band; i++) gap += log(fmax(1, goals->values[i])) / 2;
    gap_set(goals, gap);
    const double keeps_up = waiting_share * goals->values[band - 1];
    *open = *width = 1;
    while (*open < band && goals->values[band - 1 - *open] > matters) ++*open;
    while (*width < MIN(most, *open) && goals->values[band - 1 - *width] > keeps_up) ++*width;
    complex_copy(DOUBLE, band, *width, directions, band, goals->gram + (band - *width) * band, band);
    return ACEFMM_SUCCESS;
}
