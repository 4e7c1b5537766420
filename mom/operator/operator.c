/* Setting up an operator. */
#include "operator/estimate.h"
#include "operator/parts.h"

#include <stdio.h>

enum { WIDEST_FUNCTION = 8 }; /* wavelengths */
enum { ATTEMPTS = 4 };

/* The engine's tolerance, over the product's, to begin with. For a random vector the far part's error is then
   about 5 of the 10 tolerances that it may have. */
static const double first_slack = 7;

/* Shares of the tolerance. They leave room for the near integrals, the scatter of a sample, and other waves.
 */
static const double accepted_share = 0.6, aimed_share = 0.35;

static acefmm_status check_survey(const survey *s) {
    if (s->l_weight + s->m_weight + s->k_weight == 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "all weights are zero: set l_weight, m_weight or k_weight");
    if (s->k == 0 || cabs(s->k) * s->radius < 1e-100)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "the wavenumber k = %g is zero or nearly so, but L divides by its square: give 2 pi over "
                    "the wavelength",
                    cabs(s->k));
    const double reach = cimag(s->k) < 0 ? fmin(s->largest_radius, -10 / cimag(s->k)) : s->largest_radius;
    const double wavelengths = reach * fabs(creal(s->k)) / PI;
    if (wavelengths > WIDEST_FUNCTION)
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "a basis function is %.3g wavelengths wide, and the limit is %d: check k and the unit of "
                    "the mesh, or refine it",
                    wavelengths, WIDEST_FUNCTION);
    return ACEFMM_SUCCESS;
}

static acefmm_status plan(mom_operator *op, const engine_request *request, const element_set *balls,
                          const function_set *given) {
    const int threads = op->team->threads;
    void *records = NULL;
    TRY(engine_create(op->team, op->owner, request, balls, &op->engine));
    op->layout = engine_plan_of(op->engine)->layout;
    TRY(NEW_BYTES(op->owner, records, op->layout->owned, record_bytes(given)));
    TRY(route_fetch(op->layout->from_caller, given->records, records, record_bytes(given)));
    op->functions = (function_set){records, op->layout->owned, given->most_points};
    TRY(leaves_create(op->owner, threads, engine_plan_of(op->engine), &op->survey, &op->functions,
                      &op->leaves));
    TRY(near_plan(op->owner, threads, op->layout, &op->survey, &op->functions, &op->near));
    pattern_reset(op);
    return operator_make_room(op, 1);
}

static bool is_set_by_hand(const acefmm_options *o) {
    return o->precision || o->order || o->buffer_boxes || o->oversampling > 0 || o->box_size > 0;
}

/* Collective. Leaves the counts as if no product had been made. */
static acefmm_status probe(mom_operator *op, const acefmm_options *options, double *error) {
    global_index groups = engine_plan_of(op->engine)->group_count;
    *error = 0;
    TRY(team_reduce_indices(op->team, REDUCE_MAX, &groups, 1));
    if (groups > 0 && !is_set_by_hand(options)) TRY(operator_probe_waves(op, error));
    if (options->verbose && op->team->rank == 0 && *error > 0)
        (void)fprintf(stderr, "acefmm: the far field leaves an error of %.1e in products with plane waves\n",
                      *error);
    operator_reset_counts(op);
    return ACEFMM_SUCCESS;
}

/* The error for a random vector follows from the engine's tolerance. That for a smooth one depends on the
   body, since errors may add up while the terms of a row cancel: so it is measured, and the plan made again
   if need be. */
acefmm_status operator_create(team *t, pool *owner, double complex k, const acefmm_options *options,
                              function_set given, mom_operator **created) {
    SCRATCH(scratch);
    mom_operator *op = NULL;
    element_set balls;
    survey s;
    green kernel;
    double row_norm = 0, error = 0, best = INFINITY;
    TRY(survey_take(t, &scratch, k, options->tolerance, &given, &s, &balls));
    TRY(check_survey(&s));
    TRY(NEW(owner, op, 1));
    engine_request request =
        survey_request(&s, options, fmin(first_slack * s.tolerance, 0.3), &kernel, &row_norm);
    for (int attempt = 1; attempt <= ATTEMPTS; attempt++) {
        *op = (mom_operator){.team = t, .owner = owner, .survey = s};
        TRY(plan(op, &request, &balls, &given));
        TRY(probe(op, options, &error));
        if (error <= (attempt < ATTEMPTS ? accepted_share : 1) * s.tolerance) {
            *created = op;
            return ACEFMM_SUCCESS;
        }
        best = fmin(best, error);
        request.tolerance *= fmax(0.05, aimed_share * s.tolerance / error);
    }
    return FAIL(ACEFMM_ERROR_TOLERANCE,
                "a tolerance of %g cannot be met on this mesh: the tightest attainable is %.1g", s.tolerance,
                2 * best);
}

acefmm_status operator_make_room(mom_operator *op, int vectors) {
    double complex *by_column = NULL;
    TRY(engine_reserve(op->engine, vectors));
    TRY(leaves_reserve(op->owner, op->team->threads, &op->leaves, vectors));
    TRY(near_reserve(op->owner, &op->near, vectors));
    TRY(route_reserve(op->layout->to_ghosts, vectors * sizeof *by_column));
    TRY(route_reserve(op->to_columns, vectors * sizeof *by_column));
    TRY(NEW(op->owner, by_column, (size_t)op->columns * vectors));
    pool_drop(op->owner, op->by_column);
    op->by_column = by_column;
    TRY(team_check(op->team));
    op->reserved = vectors;
    return ACEFMM_SUCCESS;
}

acefmm_status operator_reserve(mom_operator *op, int vectors) {
    vectors = MIN(vectors, OPERATOR_MOST_VECTORS);
    return vectors > op->reserved ? operator_make_room(op, vectors) : ACEFMM_SUCCESS;
}

acefmm_status operator_fetch_functions(const mom_operator *op, pool *owner, function_set *functions) {
    parcel fetched = {0};
    TRY(pattern_fetch(op, owner, op->functions.records, record_bytes(&op->functions), &fetched));
    *functions = (function_set){fetched.items, op->columns, op->functions.most_points};
    return ACEFMM_SUCCESS;
}

acefmm_status operator_integrator(const mom_operator *op, pool *owner, integrator *created) {
    return integrator_create(owner, &op->functions, op->survey.k, operator_near_tolerance(op),
                             op->team->threads, created);
}

acefmm_status operator_fill_near(mom_operator *op) {
    SCRATCH(scratch);
    function_set functions;
    integrator how;
    if (op->functions.most_points)
        return FAIL(ACEFMM_ERROR_STATE, "the library has no singular integrals for a basis given by points: "
                                        "give the near values by an entry function or as rows");
    TRY(pattern_values_begin(op));
    TRY(operator_fetch_functions(op, &scratch, &functions));
    TRY(operator_integrator(op, &scratch, &how));
    TRY(near_integrate(&op->near, &how, &functions));
    TRY(team_check(op->team));
    op->values = VALUES_LIBRARY;
    return ACEFMM_SUCCESS;
}

bool operator_near_block(const mom_operator *op, local_index target, local_index source, selection rows,
                         selection columns, double complex *block, size_t leading) {
    return near_get_block(&op->near, target, source, rows, columns, block, leading);
}

team *operator_team(const mom_operator *op) {
    return op->team;
}

const layout *operator_layout(const mom_operator *op) {
    return op->layout;
}

const engine *operator_engine(const mom_operator *op) {
    return op->engine;
}

const rwg_function *operator_functions(const mom_operator *op) {
    return op->functions.most_points ? NULL : op->functions.records;
}

function_set operator_function_set(const mom_operator *op) {
    return op->functions;
}

double complex operator_wavenumber(const mom_operator *op) {
    return op->survey.k;
}

double operator_near_tolerance(const mom_operator *op) {
    return fmin(op->survey.tolerance, 0.1);
}

precision operator_near_precision(const mom_operator *op) {
    for (local_index c = 0; c < op->layout->owned_cells; c++)
        if (op->near.blocks[c].precision == DOUBLE) return DOUBLE;
    return SINGLE;
}
