/* A plan is made for random strengths. Real ones may cancel, which shrinks a result but not its error. That
   shows in the result's *gain*, its norm over that of the strengths. So a plan's first batch is checked
   against direct rows, and a later one only if a gain falls well under all that have passed. */
#include "sum/check.h"

#include "sum/estimate.h"
#include "sum/magnitudes.h"

/* A few rows settle a clear case, and many a close one. The errors, in tolerances, leave room for what so
   many rows can miss. Error margins (docs/tuning.md), fitted with test_sum_draws. */
enum { FEW_ROWS = 60, MANY_ROWS = 480 };
static const double clear_pass = 0.35, clear_miss = 3, close_pass = 0.65;

/* A gain may fall as far as the error that passed with it leaves room for, within these shares. The first
   bounds the trust in one vector, and the second the number of checks. Chosen. */
static const double deepest_fall = 0.5, shallowest_fall = 0.9;

/* Where one strength makes this share of their norm, the error is that of a few columns, of which earlier
   checks say nothing. Chosen. */
static const double dominant_strength = 0.25;

/* All of a vector's inputs together. */
static magnitude strengths_of(const batch *b, int vector) {
    magnitude all = {0};
    for (int field = 0; FIELDS[field].is_input; field++) {
        const magnitude one = b->plan->work.magnitudes[result_number(b, 0, vector, field)];
        all = (magnitude){fmax(all.largest, one.largest), hypot(all.norm, one.norm)};
    }
    return all;
}

/* A result, with what its plan remembers of its like. */
typedef struct result {
    int field;
    bool is_wanted; /* it is an output in use, and its vector is not all zero */
    bool is_peaked; /* a few strengths dominate */
    double gain, *least_gain;
} result;

static result result_at(const batch *b, size_t number) {
    const int field = (int)(number % FIELD_COUNT), vector = (int)(number / FIELD_COUNT) % b->vectors;
    const size_t kernel = number / FIELD_COUNT / (size_t)b->vectors;
    const magnitude strengths = strengths_of(b, vector);
    return (result){.field = field,
                    .is_wanted = !FIELDS[field].is_input && batch_uses(b, field) && strengths.norm > 0,
                    .is_peaked = strengths.largest > dominant_strength * strengths.norm,
                    .gain = b->plan->work.magnitudes[number].norm / strengths.norm,
                    .least_gain = &b->plan->least_gains[kernel * FIELD_COUNT + field]};
}

/* A result that is not finite is left to batch_store, which names it. */
static bool needs_check(const batch *b) {
    bool is_new = false;
    for (size_t i = 0; i < result_count(b); i++) {
        const result r = result_at(b, i);
        if (r.is_wanted && !isfinite(r.gain)) return false;
        is_new |= r.is_wanted && (r.is_peaked || r.gain < *r.least_gain);
    }
    return is_new;
}

static acefmm_status find_worst(const batch *b, int rows, double *errors, verdict *found) {
    TRY(estimate_errors(b, rows, errors));
    *found = (verdict){0};
    for (size_t i = 0; i < result_count(b); i++)
        if (errors[i] > found->error) *found = (verdict){false, errors[i], (int)(i % FIELD_COUNT)};
    return ACEFMM_SUCCESS;
}

static void remember_gains(const batch *b, const double *errors) {
    const double allowed = close_pass * b->plan->setting->options.tolerance;
    for (size_t i = 0; i < result_count(b); i++) {
        const result r = result_at(b, i);
        const double fall = fmax(deepest_fall, fmin(shallowest_fall, errors[i] / allowed));
        if (r.is_wanted && !r.is_peaked && r.gain > 0) *r.least_gain = fmin(*r.least_gain, fall * r.gain);
    }
}

acefmm_status check_batch(const batch *b, verdict *found) {
    SCRATCH(scratch);
    const double tolerance = b->plan->setting->options.tolerance;
    *found = (verdict){.passes = true};
    TRY(magnitudes_measure(b));
    if (!needs_check(b)) return ACEFMM_SUCCESS;
    double *errors = NULL;
    TRY(NEW(&scratch, errors, result_count(b)));
    TRY(find_worst(b, FEW_ROWS, errors, found));
    if (found->error > clear_pass * tolerance && found->error < clear_miss * tolerance)
        TRY(find_worst(b, MANY_ROWS, errors, found));
    found->passes = found->error <= close_pass * tolerance;
    if (found->passes) remember_gains(b, errors);
    return ACEFMM_SUCCESS;
}
