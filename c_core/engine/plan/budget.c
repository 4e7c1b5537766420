/* A level may always err by the tolerance times the size of its own interactions. It may err by more where
   those hardly matter to a result. Unless a comment says otherwise, the numbers here are error margins
   (docs/tuning.md). */
#include "engine/plan/budget.h"

/* The size of the interactions comes from so many pairs, which finds it to a few percent. */
enum { SIZE_PAIRS = 512 };

/* A typical far pair lies this many boxes apart. */
static const double typical_distance = 3;

/* Pairs of the nearest far boxes lie from one box apart to about so many. */
static const double farthest_pair = 4;

/* So many levels may each spend the whole of a row's allowance, since their errors add in the mean square. */
static const double levels_in_a_row = 4;

/* Errors add in the mean square for random strengths, but this share of them adds in step for smooth ones. */
static const double in_step_share = 0.1;

/* A target with no close neighbours gains nothing from the close pairs of others. For its sake a level is
   relaxed by at most this factor for each derivative, and never beyond this relative error. */
static const double leeway_per_derivative = 6, loosest_error = 0.1;

/* So many pairs average their errors. The worst pair errs by about the inverse of the second times the mean.
 */
static const double averaging_pairs = 1e5, least_margin = 0.02;

/* Sizes are kept above this, so that they can divide. */
static const double least_size = 1e-280;

/* Two levels resemble each other if their mean radii, in boxes, and the shapes of their kernels differ by
   less than the first two. An order serves a level that is harder by the third, a fraction of what one order
   gains, and is not wasted on one that is easier by the fourth, about one order's gain. */
static const double radius_difference = 0.01, shape_difference = 0.1, harder = 1.3, easier = 3;

static double pairs_of_a_target(const level_geometry *g) {
    double pairs = 0;
    for (local_index o = 0; o < g->offsets.count; o++) pairs += g->offsets.offsets[o].pairs;
    return fmax(1, pairs / g->targets);
}

/* The size below which this level's interactions hardly add to a typical row. It never exceeds what the
   kernel would be if it fell only as 1/r, so that close pairs elsewhere cannot excuse errors here. */
static double insignificant_size(const level_geometry *g, int kernel) {
    enum { PER_OCTAVE = 3, STEPS = 20 * PER_OCTAVE }; /* down to a millionth of the distance */
    if (!g->request->row_norms) return 0;
    double envelope = 0, r[STEPS];
    double complex values[STEPS];
    for (int i = 0; i < STEPS; i++) r[i] = typical_distance * g->box_size * exp2(-i / (double)PER_OCTAVE);
    g->request->kernels[kernel].evaluate(&g->request->kernels[kernel], STEPS, r, values);
    for (int i = 0; i < STEPS; i++) envelope = fmax(envelope, cabs(values[i]) * r[i] / r[0]);
    return fmin(envelope, g->request->row_norms[kernel] / sqrt(levels_in_a_row * pairs_of_a_target(g)));
}

/* Sample pairs put their ends anywhere in two boxes, where real pairs may keep a wide gap. The expansions err
   by a share of the sampled size all the same, since they span the boxes. Decay across the range of far pairs
   can thus leave the result itself far smaller, and the level must then be held to that. */
static double real_share(const level_geometry *g, int kernel, double size) {
    if (!g->request->result_norms) return 1;
    const double most = g->request->result_norms[kernel] / sqrt(pairs_of_a_target(g));
    const double decay = kernel_decay(&g->request->kernels[kernel], g->box_size, farthest_pair * g->box_size);
    return fmin(1, fmax(most / size, decay));
}

/* Decay can leave a level's error to a few pairs, whose errors then do not average to the mean square. Worse,
   pairs that lie in unusually near boxes do so because they lie in their far corners. */
static double few_pairs_margin(const level_geometry *g) {
    double all = 0, sum = 0, squares = 0;
    for (local_index o = 0; o < g->offsets.count; o++) {
        const double pairs = g->offsets.offsets[o].pairs;
        all += pairs;
        sum += pairs * g->emphasis[o];
        squares += pairs * square(g->emphasis[o]);
    }
    const double effective = square(sum) / squares;
    return fmin(1, fmax(least_margin, sqrt(effective / fmin(all, averaging_pairs))));
}

/* Second and third derivatives fall off so fast that close pairs make most of a result, and distant ones
   matter little. This returns the factor by which a mode's error may therefore exceed the tolerance of the
   level's own interactions. First derivatives get nothing: the close pairs of a double layer are weak. */
static double leeway(const level_geometry *g, int kernel, error_mode mode, double size) {
    const int derivatives = derivatives_in(g->request, mode);
    if (!g->request->derivative_norms || derivatives < 2) return 0;
    const double norm = g->request->derivative_norms[kernel][derivatives - 2] * pow(g->box_size, derivatives);
    const double pairs = pairs_of_a_target(g);
    const double limit = fmin(pow(leeway_per_derivative, derivatives), loosest_error / g->request->tolerance);
    return fmin(limit, norm / (size * fmax(sqrt(2 * pairs), in_step_share * pairs)));
}

acefmm_status budget_find(const level_geometry *g, int kernel, error_budget *found) {
    SCRATCH(scratch);
    sample_pair *pairs = NULL;
    TRY(NEW(&scratch, pairs, SIZE_PAIRS));
    const double floor = insignificant_size(g, kernel);
    double relaxation = INFINITY;
    *found = (error_budget){0};
    for (error_mode mode = POTENTIAL; mode < mode_count(g->request); mode++) {
        double size = 0;
        sample_pairs_draw(g, mode, CLOSE_SOURCES, SIZE_PAIRS, pairs);
        for (const sample_pair *t = pairs; t < pairs + SIZE_PAIRS; t++) {
            double complex value = 0;
            stencils_interact(g, &g->request->kernels[kernel], t->offset, &t->ends[SOURCE_END],
                              &t->ends[TARGET_END], 1, &value);
            size = hypot(size, sqrt(t->weight) * cabs(value));
        }
        if (!isfinite(size))
            return FAIL(ACEFMM_ERROR_ARGUMENT, "the kernel is not finite at some distances near %g",
                        typical_distance * g->box_size);
        found->size[mode] = size = fmax(size, least_size);
        if (mode == POTENTIAL) found->tightening = real_share(g, kernel, size) * few_pairs_margin(g);
        relaxation = fmax(1, fmin(relaxation, floor / size));
        const double factor = fmax(relaxation * found->tightening, leeway(g, kernel, mode, size));
        found->allowed[mode] = g->request->tolerance * size * factor;
    }
    return ACEFMM_SUCCESS;
}

/* Whether a kernel, and its change across the far range, differ only by a factor between two levels. */
static bool same_shape(const green *kernel, double size, double other_size) {
    enum { POINTS = 5 }; /* from one box to four */
    double r[2][POINTS];
    double complex values[2][POINTS];
    for (int i = 0; i < POINTS; i++) {
        r[0][i] = size * exp2(i / 2.0);
        r[1][i] = other_size * exp2(i / 2.0);
    }
    kernel->evaluate(kernel, COUNT_OF(r) * POINTS, &r[0][0], &values[0][0]);
    for (int i = 1; i < POINTS; i++)
        if (!(cabs(values[0][i] / values[0][0] / (values[1][i] / values[1][0]) - 1) < shape_difference) ||
            !(cabs((values[0][i] / values[0][0] - 1) / (values[1][i] / values[1][0] - 1) - 1) <
              shape_difference))
            return false;
    return true;
}

static bool is_about(double value, double reference) {
    return value <= harder * reference && value >= reference / easier;
}

bool levels_resemble(const level_geometry *g, const error_budget *budgets, const level_geometry *fitted,
                     const error_budget *fitted_budgets) {
    if (fabs(g->radius - fitted->radius) > radius_difference) return false;
    for (int k = 0; k < g->request->kernel_count; k++) {
        if (!same_shape(&g->request->kernels[k], g->box_size, fitted->box_size)) return false;
        for (int mode = 0; mode < mode_count(g->request); mode++)
            if (!is_about(budgets[k].size[mode] / budgets[k].allowed[mode],
                          fitted_budgets[k].size[mode] / fitted_budgets[k].allowed[mode]))
                return false;
    }
    return is_about(sample_pairs_risk(g, CLOSE_SOURCES), sample_pairs_risk(fitted, CLOSE_SOURCES)) &&
           is_about(sample_pairs_risk(g, CLOSE_TARGETS), sample_pairs_risk(fitted, CLOSE_TARGETS));
}
