/* Planning an operator that meets its tolerance. */
#include "operator/estimate.h"
#include "operator/parts.h"

#include <stdio.h>
#include <string.h>

enum { WIDEST_FUNCTION = 8, LARGEST_BODY = 100000 }; /* wavelengths */
enum { ATTEMPTS = 4 };

/* The engine's tolerance, over the product's, to begin with. For a random vector the far part's error is then
   about 4 of the 10 tolerances that it may have. */
static const double first_slack = 5;

/* In tolerances. They leave room for the near integrals, the scatter of a sample, and other waves.
 */
static const double accepted_for_waves = 0.6, accepted_for_random = 7;

/* Within the reach that loss leaves a wave. */
static double wavelengths_in(const survey *s, double length) {
    return (cimag(s->k) < 0 ? fmin(length, -20 / cimag(s->k)) : length) * fabs(creal(s->k)) / (2 * PI);
}

static acefmm_status check_survey(const survey *s) {
    if (s->l_weight + s->m_weight + s->k_weight == 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "all weights are zero: set l_weight, m_weight or k_weight");
    if (s->k == 0 || cabs(s->k) * s->radius < 1e-100)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "the wavenumber k = %g is zero or nearly so, but L divides by its square: give 2 pi over "
                    "the wavelength",
                    cabs(s->k));
    const double wavelengths = wavelengths_in(s, 2 * s->largest_radius);
    if (wavelengths > WIDEST_FUNCTION)
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "a basis function is %.3g wavelengths wide, and the limit is %d: check k and the unit of "
                    "the mesh, or refine it",
                    wavelengths, WIDEST_FUNCTION);
    if (wavelengths_in(s, s->diagonal) > LARGEST_BODY)
        return FAIL(
            ACEFMM_ERROR_LIMIT,
            "the body is %.3g wavelengths across, and the limit is %d: check k and the unit of the mesh",
            wavelengths_in(s, s->diagonal), LARGEST_BODY);
    return ACEFMM_SUCCESS;
}

/* All that a plan is made from. */
typedef struct planner {
    mom_operator *op;
    const function_set *given;
    element_set balls;
    engine_request request;
} planner;

/* Collective. Discards the plan before, which is all that the owner has taken after the operator itself. */
static acefmm_status plan(const planner *p) {
    mom_operator *op = p->op;
    const function_set *given = p->given;
    const int threads = op->team->threads;
    void *records = NULL;
    pool_rewind(op->owner, op);
    *op = (mom_operator){.team = op->team, .owner = op->owner, .survey = op->survey, .request = p->request};
    TRY(engine_create(op->team, op->owner, &p->request, &p->balls, NULL, &op->engine));
    op->layout = engine_plan_of(op->engine)->layout;
    TRY(NEW_BYTES(op->owner, records, op->layout->owned, record_bytes(given)));
    TRY(route_fetch(op->layout->from_caller, given->records, records, record_bytes(given)));
    op->functions = (function_set){records, op->layout->owned, given->most_points};
    TRY(leaves_create(op->owner, threads, engine_plan_of(op->engine), &op->survey, &op->functions,
                      &op->leaves));
    TRY(near_plan(op->owner, threads, op->layout, &op->survey, &op->functions, &op->near));
    if (p->request.options.precision == ACEFMM_PRECISION_DOUBLE) TRY(near_widen(op->owner, &op->near));
    pattern_reset(op);
    return operator_make_room(op, 1);
}

bool operator_is_set_by_hand(const acefmm_options *o) {
    return o->precision == ACEFMM_PRECISION_SINGLE || o->order || o->buffer_boxes || o->oversampling > 0 ||
           o->box_size > 0;
}

/* Collective. Leaves the counts as if no product had been made. */
static acefmm_status probe(mom_operator *op, const acefmm_options *options, far_errors *errors) {
    global_index leaf_count = engine_plan_of(op->engine)->leaf_count;
    *errors = (far_errors){0, 0};
    TRY(team_reduce_indices(op->team, REDUCE_MAX, &leaf_count, 1));
    if (leaf_count > 0 && !operator_is_set_by_hand(options)) TRY(operator_probe_far(op, errors));
    if (options->verbose && op->team->rank == 0 && errors->waves > 0)
        (void)fprintf(stderr,
                      "acefmm: far field errors: %.1e of a product with plane waves, %.1e of itself with a "
                      "random vector\n",
                      errors->waves, errors->random);
    operator_reset_counts(op);
    return ACEFMM_SUCCESS;
}

/* Collective. The error depends on the body, most of all for smooth vectors, where errors may add up while
   the terms of a row cancel. So it is measured, and the plan made again if need be. */
static acefmm_status plan_to_tolerance(planner *p) {
    const double tolerance = p->op->survey.tolerance;
    double met = INFINITY; /* the tightest tolerance that the last plan meets */
    for (int attempt = 1; attempt <= ATTEMPTS; attempt++) {
        far_errors errors;
        TRY(plan(p));
        TRY(probe(p->op, &p->request.options, &errors));
        const double excess =
            fmax(errors.waves / accepted_for_waves, errors.random / accepted_for_random) / tolerance;
        if (excess <= 1) return ACEFMM_SUCCESS;
        met = fmax(errors.waves, errors.random / 10);
        p->request.tolerance *= fmax(0.05, 0.65 / excess);
    }
    if (met <= tolerance) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_TOLERANCE,
                "a tolerance of %g cannot be met on this mesh: the tightest attainable is %.1g", tolerance,
                2 * met);
}

/* A tuning_trial. The near values are zeros, written so that their pages exist. */
static acefmm_status time_product(void *context, double pair_cost, double *seconds) {
    SCRATCH(scratch);
    planner p = *(const planner *)context;
    double complex *x = NULL;
    p.request.pair_cost = pair_cost;
    TRY(plan(&p));
    TRY(near_allocate(p.op->owner, &p.op->near));
    TRY(NEW(&scratch, x, 2 * (size_t)p.op->layout->owned));
    TRY(team_check(p.op->team));
    memset(p.op->near.values, 0, p.op->near.bytes);
    for (int pass = 0; pass < 2; pass++) {
        operator_reset_counts(p.op);
        operator_apply(p.op, 1, x, x + p.op->layout->owned);
    }
    *seconds = p.op->counts.seconds;
    return ACEFMM_SUCCESS;
}

static acefmm_status create(team *t, pool *owner, double complex k, const acefmm_options *options,
                            function_set given, bool dense, mom_operator **created) {
    SCRATCH(scratch);
    planner p = {.given = &given};
    green kernel;
    double row_norm = 0;
    TRY(NEW(owner, p.op, 1));
    *p.op = (mom_operator){.team = t, .owner = owner};
    TRY(survey_take(t, &scratch, k, options->tolerance, &given, &p.op->survey, &p.balls));
    TRY(check_survey(&p.op->survey));
    p.request = survey_request(&p.op->survey, options, fmin(first_slack * options->tolerance, 0.3), &kernel,
                               &row_norm);
    p.request.dense = dense;
    if (options->tune && !dense) TRY(engine_tune(t, time_product, &p, &p.request.pair_cost));
    TRY(plan_to_tolerance(&p));
    *created = p.op;
    return ACEFMM_SUCCESS;
}

acefmm_status operator_create(team *t, pool *owner, double complex k, const acefmm_options *options,
                              function_set given, mom_operator **created) {
    return create(t, owner, k, options, given, false, created);
}

acefmm_status operator_create_dense(team *t, pool *owner, double complex k, const acefmm_options *options,
                                    function_set given, mom_operator **created) {
    return create(t, owner, k, options, given, true, created);
}
