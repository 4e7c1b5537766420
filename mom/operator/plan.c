/* Planning an operator that meets its tolerance.

   The error depends on the body, most of all for smooth vectors, where errors may add up while the terms of a
   row cancel. So the operator is built on each engine that the planner offers and its error is measured, and
   the review asks for a tighter engine if need be. */
#include "base/options.h"
#include "operator/choices.h"
#include "operator/product_error.h"

#include <stdio.h>

/* Engines that are tried for one goal. Each costs a plan and a probe. Chosen, not fitted. */
enum { ATTEMPTS = 4 };

/* The error with waves that is accepted, in tolerances. It leaves room for the near integrals, the scatter of
   a sample, and other waves. To fit it, take the largest with which bench_operator_sweep passes. */
static const double accepted_for_waves = 0.6;

/* The next engine aims at this share of the accepted error, so that it seldom just misses. Errors fall in
   steps with the orders, so one attempt tightens by no more than the second number. Chosen, not fitted. */
static const double aimed_share = 0.65, most_tightening = 0.05;

/* Single points have no size, so they get a radius of this many radians of phase. Chosen, not fitted. */
static const double point_phase = 0.5;

typedef struct planning {
    mom_operator *op;
    const function_set *given;
    element_set balls;
    acefmm_options options;
    operator_goal goal;
    const operator_review *review; /* or null */
    double tuned_pair_cost;        /* or 0 */
    int attempts;                  /* for this goal */
} planning;

static engine_request begin_goal(planning *p) {
    p->op->tolerance = p->options.tolerance = p->goal.tolerance;
    p->attempts = 0;
    engine_request request = choose_request(p->op, &p->options);
    request.dense = p->goal.dense;
    if (p->tuned_pair_cost > 0) request.pair_cost = p->tuned_pair_cost;
    return request;
}

acefmm_status operator_create_leaves(const mom_operator *op, const engine *e, leaves **created) {
    const leaves_request request = {engine_plan_of(e), &op->functions, &op->statistics,
                                    &op->coupling,     op->tolerance,  op->team->threads};
    return leaves_create(op->owner, &request, created);
}

static acefmm_status create_near(mom_operator *op) {
    SCRATCH(scratch);
    const layout *l = op->layout;
    number_format *formats = NULL;
    TRY(NEW(&scratch, formats, l->owned_cells));
#pragma omp parallel for num_threads(op->team->threads)
    for (local_index c = 0; c < l->owned_cells; c++) formats[c] = choose_near_format(op, &l->cells[c]);
    const near_request request = {l, op->functions, op->k, operator_near_tolerance(op), formats};
    TRY(near_matrix_create(op->team, op->owner, &request, &op->near));
    return op->request.options.precision == ACEFMM_PRECISION_DOUBLE ? near_widen(op->near) : ACEFMM_SUCCESS;
}

/* Collective. By the leaves that hold the functions. */
static acefmm_status weigh_schemes(mom_operator *op) {
    const engine_plan *plan = engine_plan_of(op->engine);
    global_index in_plane_waves = 0;
    for (const leaf *g = plan->leaves; g < plan->leaves + plan->leaf_count; g++)
        in_plane_waves += g->modes ? g->count : 0;
    TRY(team_reduce_indices(op->team, REDUCE_SUM, &in_plane_waves, 1));
    op->is_mostly_plane_waves = 2 * in_plane_waves > op->layout->total;
    return ACEFMM_SUCCESS;
}

/* Collective. Builds the operator on an engine, in place of whatever it was built on before. */
static acefmm_status build_on(const planning *p, engine *e, const engine_request *request) {
    mom_operator *op = p->op;
    void *records = NULL;
    op->request = *request;
    op->engine = e;
    op->layout = engine_plan_of(e)->layout;
    op->reserved = 0;
    TRY(NEW_BYTES(op->owner, records, op->layout->owned, p->given->record_bytes));
    TRY(route_fetch(op->layout->from_caller, p->given->records, records, p->given->record_bytes));
    op->functions = function_set_like(p->given, records, op->layout->owned);
    TRY(operator_create_leaves(op, e, &op->leaves));
    TRY(create_near(op));
    TRY(weigh_schemes(op));
    return operator_reserve(op, 1);
}

/* Collective. Leaves the counts as if no product had been made. */
static acefmm_status probe(mom_operator *op, const acefmm_options *options, far_errors *errors) {
    global_index leaf_count = engine_plan_of(op->engine)->leaf_count;
    *errors = (far_errors){0, 0};
    TRY(team_reduce_indices(op->team, REDUCE_MAX, &leaf_count, 1));
    if (leaf_count > 0 && options_keep_tolerance(options)) TRY(operator_probe_far(op, errors));
    if (options->verbose && op->team->rank == 0 && errors->waves > 0)
        (void)fprintf(stderr,
                      "acefmm: far field errors: %.1e of a product with plane waves, %.1e of itself with a "
                      "random vector\n",
                      errors->waves, errors->random);
    operator_reset_counts(op);
    return ACEFMM_SUCCESS;
}

/* Collective. Tightens the request if the operator misses its tolerance. The last attempt need only keep the
   promise, without the margins. */
static acefmm_status review_error(planning *p, engine_request *request, bool *revised) {
    const double tolerance = p->goal.tolerance;
    far_errors errors;
    TRY(probe(p->op, &p->options, &errors));
    const double excess =
        fmax(errors.waves / accepted_for_waves, errors.random / FAR_ERROR_ACCEPTED) / tolerance;
    if (excess <= 1) return ACEFMM_SUCCESS;
    if (++p->attempts < ATTEMPTS) {
        request->tolerance *= fmax(most_tightening, aimed_share / excess);
        *revised = true;
        return ACEFMM_SUCCESS;
    }
    const double met = fmax(errors.waves, errors.random / FAR_ERROR_PROMISED);
    if (met <= tolerance) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_TOLERANCE,
                "a tolerance of %g cannot be met on this mesh: the tightest attainable is %.1g", tolerance,
                2 * met);
}

/* An engine_review. The caller's own review sees only operators that meet their goal. */
static acefmm_status review_engine(void *context, engine *candidate, engine_request *request, bool *revised) {
    planning *p = context;
    TRY(build_on(p, candidate, request));
    TRY(review_error(p, request, revised));
    if (*revised || !p->review) return ACEFMM_SUCCESS;
    TRY(p->review->review(p->review->context, p->op, &p->goal, revised));
    if (*revised) *request = begin_goal(p);
    return ACEFMM_SUCCESS;
}

/* A tuning_trial. It times the second product, when caches and pages are as they will be in a solve. */
static acefmm_status time_product(void *context, double pair_cost, double *seconds) {
    SCRATCH(scratch);
    planning *p = context;
    mom_operator *op = p->op;
    engine *e = NULL;
    double complex *x = NULL;
    p->tuned_pair_cost = pair_cost;
    const engine_request request = begin_goal(p);
    TRY(engine_create(op->team, op->owner, &request, &p->balls, NULL, &e));
    TRY(build_on(p, e, &request));
    TRY(near_set_zero(op->near));
    TRY(NEW(&scratch, x, 2 * (size_t)op->layout->owned));
    TRY(team_check(op->team));
    for (int pass = 0; pass < 2; pass++) {
        operator_reset_counts(op);
        operator_apply(op, 1, x, x + op->layout->owned);
    }
    *seconds = op->counts.seconds;
    pool_rewind(op->owner, op);
    return ACEFMM_SUCCESS;
}

acefmm_status operator_create_reviewed(team *t, pool *owner, double complex k, const acefmm_options *options,
                                       function_set given, operator_goal goal, const operator_review *review,
                                       mom_operator **created) {
    SCRATCH(scratch);
    mom_operator *op = NULL;
    engine *accepted = NULL;
    TRY(NEW(owner, op, 1));
    *op = (mom_operator){.team = t, .owner = owner, .k = k};
    planning p = {.op = op, .given = &given, .options = *options, .goal = goal, .review = review};
    TRY(functions_measure(t, &scratch, &given, &op->statistics, &p.balls));
    if (op->statistics.radius == 0) op->statistics.radius = point_phase / cabs(k);
    TRY(check_limits(op));
    op->coupling = coupling_of_electric_current(&op->statistics, k);
    engine_request request = begin_goal(&p);
    if (options->tune && !goal.dense) {
        TRY(engine_tune(t, time_product, &p, &request.pair_cost));
        p.tuned_pair_cost = request.pair_cost;
    }
    TRY(engine_create(t, owner, &request, &p.balls, &(engine_review){&p, review_engine}, &accepted));
    *created = op;
    return ACEFMM_SUCCESS;
}

acefmm_status operator_create(team *t, pool *owner, double complex k, const acefmm_options *options,
                              function_set given, mom_operator **created) {
    return operator_create_reviewed(t, owner, k, options, given, (operator_goal){options->tolerance, false},
                                    NULL, created);
}
