#include "engine/budget.h"

static double pairs_of_a_target(const evidence *e) {
    double pairs = 0;
    for (local_index o = 0; o < e->offsets.count; o++) pairs += e->offsets.offsets[o].pairs;
    return fmax(1, pairs / e->targets);
}

/* The size below which this level's interactions hardly add to a typical row. It never exceeds what the
   kernel would be if it fell only as 1/r, so that close pairs elsewhere cannot excuse errors here. */
static double insignificant_size(const evidence *e, int kernel) {
    enum { STEPS = 60 };
    if (!e->request->row_norms) return 0;
    double envelope = 0, r[STEPS];
    double complex values[STEPS];
    for (int i = 0; i < STEPS; i++) r[i] = 3 * e->box_size * exp2(-i / 3.0);
    e->request->kernels[kernel].evaluate(&e->request->kernels[kernel], STEPS, r, values);
    for (int i = 0; i < STEPS; i++) envelope = fmax(envelope, cabs(values[i]) * r[i] / r[0]);
    return fmin(envelope, e->request->row_norms[kernel] / sqrt(4 * pairs_of_a_target(e)));
}

/* How far close pairs let a mode's error exceed the tolerance of this level's own interactions. Errors add in
   the mean square for random strengths, but a share of them adds in step for smooth ones. The limit protects
   targets without close neighbours. First derivatives get nothing: the close pairs of a double layer are
   weak. */
static double leeway(const evidence *e, int kernel, trial_mode mode, double size) {
    const int derivatives = derivatives_in(e->request, mode);
    if (!e->request->derivative_norms || derivatives < 2) return 1;
    const double norm = e->request->derivative_norms[kernel][derivatives - 2] * pow(e->box_size, derivatives);
    const double in_step = 0.1, pairs = pairs_of_a_target(e);
    const double limit = fmin(pow(6, derivatives), 0.1 / e->request->tolerance);
    return fmin(limit, norm / (size * fmax(sqrt(2 * pairs), in_step * pairs)));
}

acefmm_status budget_find(const evidence *e, int kernel, budget *found) {
    enum { TRIALS = 512 };
    SCRATCH(scratch);
    trial *trials = NULL;
    TRY(NEW(&scratch, trials, TRIALS));
    const double floor = insignificant_size(e, kernel);
    double relaxation = INFINITY;
    *found = (budget){0};
    for (trial_mode mode = POTENTIAL; mode < mode_count(e->request); mode++) {
        double size = 0;
        trials_draw(e, mode, CLOSE_SOURCES, TRIALS, trials);
        for (const trial *t = trials; t < trials + TRIALS; t++) {
            double complex value = 0;
            stencils_interact(e, &e->request->kernels[kernel], t->offset, &t->ends[SOURCE_END],
                              &t->ends[TARGET_END], 1, &value);
            size = hypot(size, sqrt(t->weight) * cabs(value));
        }
        if (!isfinite(size))
            return FAIL(ACEFMM_ERROR_ARGUMENT, "the kernel is not finite at some distances near %g",
                        3 * e->box_size);
        found->size[mode] = size = fmax(size, 1e-280);
        relaxation = fmax(1, fmin(relaxation, floor / size));
        found->allowed[mode] = e->request->tolerance * size * fmax(relaxation, leeway(e, kernel, mode, size));
    }
    return ACEFMM_SUCCESS;
}

/* Whether a kernel, and its change across the far range, differ only by a factor between two levels. */
static bool same_shape(const green *kernel, double size, double other_size) {
    enum { POINTS = 5 };
    double r[2][POINTS];
    double complex values[2][POINTS];
    for (int i = 0; i < POINTS; i++) {
        r[0][i] = size * exp2(i / 2.0);
        r[1][i] = other_size * exp2(i / 2.0);
    }
    kernel->evaluate(kernel, COUNT_OF(r) * POINTS, &r[0][0], &values[0][0]);
    for (int i = 1; i < POINTS; i++)
        if (!(cabs(values[0][i] / values[0][0] / (values[1][i] / values[1][0]) - 1) < 0.1) ||
            !(cabs((values[0][i] / values[0][0] - 1) / (values[1][i] / values[1][0] - 1) - 1) < 0.1))
            return false;
    return true;
}

static bool is_about(double value, double reference) {
    return value <= 1.3 * reference && value >= reference / 3;
}

bool evidence_resembles(const evidence *e, const budget *budgets, const evidence *fitted,
                        const budget *fitted_budgets) {
    if (fabs(e->radius - fitted->radius) > 0.01) return false;
    for (int k = 0; k < e->request->kernel_count; k++) {
        if (!same_shape(&e->request->kernels[k], e->box_size, fitted->box_size)) return false;
        for (int mode = 0; mode < mode_count(e->request); mode++)
            if (!is_about(budgets[k].size[mode] / budgets[k].allowed[mode],
                          fitted_budgets[k].size[mode] / fitted_budgets[k].allowed[mode]))
                return false;
    }
    return is_about(trials_risk(e, CLOSE_SOURCES), trials_risk(fitted, CLOSE_SOURCES)) &&
           is_about(trials_risk(e, CLOSE_TARGETS), trials_risk(fitted, CLOSE_TARGETS));
}
