#include "sum/far.h"

#include <string.h>

/* The engine's share of the tolerance: a half down to 1e-3, and a fifth from 1e-6 on. The higher the order,
   the more of the error comes from a few pairs in the corners of boxes, which its samples can miss. Error
   margins (docs/tuning.md). */
static const double loose_share = 0.5, tight_share = 0.2, share_at_one = 0.8, share_per_digit = 0.1;

/* Second derivatives of a polynomial err far more at a box's edges than on average. An error margin. */
static const double hessian_divisor = 4;

/* A cost: of P2M or L2P for one point, one term and one row. */
static const double row_term_cost = 16;

/* Expansions in single precision keep eight decades clear of overflow, for their sums, and sixteen of
   underflow, for small strengths and the digits of results. */
static const double largest_in_float = 1e30, least_in_float = 1e-22;

/* Of a rank's memory. The rest is for the points, the host, and guesses that are too low. Chosen. */
static const double far_memory_share = 0.5;

static double far_tolerance(double tolerance) {
    return tolerance *
           fmax(tight_share, fmin(loose_share, share_at_one + share_per_digit * log10(tolerance)));
}

/* The engine cannot be told of a value that is not finite, so the first one is kept here. */
typedef struct watched_kernel {
    radial kernel;
    double *bad_distance;
} watched_kernel;

static void evaluate_watched(const green *kernel, size_t count, const double *r, double complex *values) {
    const watched_kernel *watched = kernel->context;
    radial_values(&watched->kernel, 0, count, r, values);
    for (size_t i = 0; i < count; i++) {
        if (isfinite(creal(values[i]))) continue;
        if (*watched->bad_distance == 0) *watched->bad_distance = r[i];
        values[i] = 0;
    }
}

static acefmm_status list_roles(const setting *s, pool *owner, element_set *elements) {
    if (s->at == ACEFMM_AT_SOURCES) return ACEFMM_SUCCESS;
    uint8_t *roles = NULL;
    TRY(NEW(owner, roles, s->elements));
    memset(roles, s->at == ACEFMM_AT_BOTH ? ROLE_BOTH : ROLE_SOURCE, (size_t)s->sources);
    memset(roles + s->sources, ROLE_TARGET, (size_t)(s->elements - s->sources));
    elements->roles = roles;
    return ACEFMM_SUCCESS;
}

/* Whether expansions of this kernel, and their derivatives, stay within float's range in boxes from
   `smallest` up. */
static bool range_suits_float(const setting *s, int k, int derivatives, double smallest) {
    const radial kernel = far_kernel_of(&s->kernels[k]);
    const double ends[2] = {smallest, s->diameter};
    const double weight = kernel.kind == ACEFMM_KERNEL_MAXWELL ? 1 / squared_modulus(kernel.k) : 1;
    double complex values[2];
    radial_values(&kernel, 0, 2, ends, values);
    const double largest = cabs(values[0]) + cabs(values[1]) + s->row_norms[k] + 1;
    const double typical = fmin(1, kernel.kind == s->kernels[k].kind ? s->row_norms[k] : cabs(values[1]));
    return largest * fmax(1, pow(smallest, -derivatives)) * fmax(1, weight) <= largest_in_float &&
           typical * fmin(1, pow(s->diameter, -derivatives)) * fmin(1, weight) >= least_in_float;
}

/* An engine_review, since only a plan shows the smallest box. */
static acefmm_status review_range(void *context, engine *e, engine_request *request, bool *revised) {
    setting *s = context;
    const engine_plan *plan = engine_plan_of(e);
    double smallest = INFINITY;
    for (local_index g = 0; g < plan->leaf_count; g++) smallest = MIN(smallest, plan->leaves[g].half_width);
    TRY(team_reduce(&s->team, REDUCE_MIN, &smallest, 1));
    if (plan->precision == DOUBLE || s->options.precision != ACEFMM_PRECISION_AUTO || smallest == INFINITY)
        return ACEFMM_SUCCESS;
    double unsuited = 0;
    for (int k = 0; k < s->kernel_count; k++)
        unsuited +=
            !range_suits_float(s, k, request->source_derivatives + request->target_derivatives, smallest);
    TRY(team_reduce(&s->team, REDUCE_MAX, &unsuited, 1));
    *revised = request->needs_double = unsuited > 0;
    return ACEFMM_SUCCESS;
}

static acefmm_status ask_engine(setting *s, pool *owner, engine_request request, const double *centres,
                                engine **created) {
    SCRATCH(scratch);
    green *greens = NULL;
    watched_kernel *watched = NULL;
    double *bad_distances = NULL;
    element_set elements = {.count = s->elements, .centres = centres};
    TRY(NEW(&scratch, greens, s->kernel_count));
    TRY(NEW(&scratch, watched, s->kernel_count));
    TRY(NEW(&scratch, bad_distances, s->kernel_count));
    TRY(list_roles(s, &scratch, &elements));
    for (int k = 0; k < s->kernel_count; k++) {
        watched[k] = (watched_kernel){far_kernel_of(&s->kernels[k]), &bad_distances[k]};
        greens[k] = radial_is_wave(&s->kernels[k])
                        ? green_helmholtz(s->kernels[k].k)
                        : (green){.evaluate = evaluate_watched, .context = &watched[k]};
    }
    request.kernels = greens;
    const acefmm_status status =
        engine_create(&s->team, owner, &request, &elements, &(engine_review){s, review_range}, created);
    if (s->team.failure_shared) return status;
    for (int k = 0; k < s->kernel_count; k++) /* the cause, if the engine failed too */
        if (bad_distances[k] > 0) return radial_not_finite(&s->kernels[k], bad_distances[k]);
    return status;
}

static acefmm_status weigh_derivatives(setting *s, pool *owner, const double *centres,
                                       engine_request *request) {
    const int most = request->source_derivatives + request->target_derivatives;
    double(*norms)[2] = NULL;
    if (most < 2) return ACEFMM_SUCCESS;
    TRY(NEW(owner, norms, s->kernel_count));
    for (int k = 0; k < s->kernel_count; k++)
        for (int derivatives = 2; derivatives <= most; derivatives++)
            TRY(measure_derivative_norm(s, centres, k, derivatives, &norms[k][derivatives - 2]));
    request->derivative_norms = (const double(*)[2])norms;
    return ACEFMM_SUCCESS;
}

acefmm_status far_create(setting *s, pool *owner, form f, const double *centres, double aim, double pair_cost,
                         engine **created) {
    SCRATCH(scratch);
    far_form far;
    far_form_of(f, s->kernels[0].k, &far);
    const bool has_hessian = f.family == FAMILY_SCALAR && far.target.derivatives > 1;
    const bool may_decay = aim > 0 && (f.family == FAMILY_SCALAR || cimag(s->kernels[0].k) < 0);
    engine_request request = {
        .kernel_count = s->kernel_count,
        .components = far.components,
        .transverse = f.family == FAMILY_MAXWELL,
        .source_derivatives = far.source.derivatives,
        .target_derivatives = far.target.derivatives,
        .takes_fewer = !form_is_plain(f),
        .tolerance = far_tolerance(aim > 0 ? aim : s->aim) / (has_hessian ? hessian_divisor : 1),
        .row_norms = may_decay ? s->row_norms : NULL,
        .result_norms = may_decay ? s->result_norms : NULL,
        .memory = far_memory_share * s->memory / MIN(s->usual_vectors, MOST_VECTORS),
        .dense = aim == 0,
        .pair_cost = pair_cost,
        .term_cost = row_term_cost * (double)(form_input_rows(f, 1) + form_output_rows(f, 1)),
        .options = s->options};
    if (f.family != FAMILY_STOKES && aim > 0) TRY(weigh_derivatives(s, &scratch, centres, &request));
    return ask_engine(s, owner, request, centres, created);
}
