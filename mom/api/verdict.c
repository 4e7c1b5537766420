#include "api/verdict.h"
#include "api/near_causes.h"
#include "api/output.h"
#include "base/warning.h"
#include "solve/policy.h"

#include <string.h>

/* The misfit that a correct host may have by its quadrature. It grows with the two radii over the distance,
   and with the phase across a radius and its square. These are error margins (docs/tuning.md), fitted to one
   point on each triangle: on spheres, boxes, rods, strips and irregular plates, from statics to edges of a
   fifth of a wavelength, such a host has under two thirds of what they allow. test_operator_mismatch prints
   the misfits of the hardest of those. */
static const double usual_misfit = 0.05, misfit_by_nearness = 0.25;
static const double misfit_by_phase = 0.12, misfit_by_squared_phase = 0.25;

/* An entry is usually this share of entry_size, as measured on those bodies. It is less where the two terms
   of L cancel, as along a wire. The errors of phase do not cancel, so they are then allowed as much more. */
static const double usual_entry_share = 0.15;

/* No mesh is so coarse that its phase excuses more, since a factor of two leaves a half. Chosen. */
static const double most_by_phase = 0.3;

/* A misfit that is allowed still counts, down to the first number, if one mistake explains all but the second
   share of it. Of those hosts' errors, no mistake leaves under a third. */
static const double least_misfit = 0.02, unexplained_share = 0.2;

/* Nothing explains entries that leave a larger misfit than this. Chosen. */
static const double worst_explanation = 0.3;

/* K and M vanish on a plane, so entries count as at least this share of the size that they may have. Chosen.
 */
static const double least_entry_share = 0.01;

typedef struct comparison {
    double misfit, allowed;
    double difference; /* the norm of the weighted differences */
} comparison;

/* Over the samples, with their weights. The first three are norms, and the others sums. */
typedef struct totals {
    double difference, size;
    double parts; /* the size if L did not cancel against M and K, as it does in the CFIE */
    double nearness, by_phase;
} totals;

/* About the largest entry between two dipoles of these strengths, whichever way they point. */
static double entry_size(double complex k, const function_summary f[2], double distance) {
    const double slope = cabs(k) + 1 / distance;
    double weight = 0;
    for (const test_weights *w = f[0].weights; w < f[0].weights + 2; w++)
        weight = fmax(weight, cabsf(w->l) * square(slope / cabs(k)) + (cabsf(w->m) + cabsf(w->k)) * slope);
    return weight * f[0].strength * f[1].strength * exp(cimag(k) * distance) / (4 * PI * distance);
}

/* `two` is room for two records. */
static void compare_sample(sample_set *set, const integrator *how, int i, char *two, totals *t) {
    const function_set pair = function_set_like(&set->functions, two, 2);
    const selection test = {&pair, NULL, 0, 1}, source = {&pair, NULL, 1, 1};
    double complex own = 0, l_part = 0;
    double apart[3];
    memcpy(two, record_at(&set->functions, 2 * (size_t)i), 2 * pair.record_bytes);
    const function_summary f[2] = {summary_of(&pair, 0), summary_of(&pair, 1)};
    integrator_fill(how, 0, test, source, DOUBLE, &own, 1);
    set->reader->restate(two, (test_weights){.l = f[0].weights[0].l}, NULL);
    integrator_fill(how, 0, test, source, DOUBLE, &l_part, 1);

    subtract3(f[0].centre, f[1].centre, apart);
    const double distance = norm3(apart), radii = f[0].radius + f[1].radius, phase = cabs(set->k) * radii / 2;
    const double bound = hypot(cabs(own), entry_size(set->k, f, distance));
    const double weight = isnormal(bound) ? 1 / bound : 0;
    set->distances[i] = distance;
    set->weights[i] = weight;
    set->own[i] = weight * own;
    t->difference = hypot(t->difference, weight * cabs(set->samples[i].values[0] - own));
    t->size = hypot(t->size, weight * cabs(own));
    t->parts = hypot(t->parts, weight * hypot(cabs(l_part), cabs(own - l_part)));
    t->nearness += radii / distance;
    t->by_phase += phase * (misfit_by_phase + misfit_by_squared_phase * phase);
}

static acefmm_status compare(sample_set *set, comparison *c) {
    SCRATCH(scratch);
    totals t = {0};
    char *two = NULL;
    integrator how;
    TRY(NEW_BYTES(&scratch, two, 2, set->functions.record_bytes));
    TRY(integrator_create(&scratch, set->functions.basis, set->k, FIT_INTEGRAL_TOLERANCE, 1, &how));
    for (int i = 0; i < set->count; i++) compare_sample(set, &how, i, two, &t);
    const double n = set->count, least = least_entry_share * sqrt(n);
    const double cancellation = fmax(1, usual_entry_share * sqrt(n) / fmax(t.parts, least));
    c->difference = t.difference;
    c->misfit = t.difference / fmax(t.size, least);
    c->allowed = usual_misfit + misfit_by_nearness * t.nearness / n +
                 fmin(t.by_phase / n, most_by_phase) * cancellation;
    return ACEFMM_SUCCESS;
}

static acefmm_status judge(sample_set *set, near_verdict *v, near_cause *cause) {
    comparison c;
    TRY(compare(set, &c));
    v->pairs = set->count;
    v->misfit = c.misfit;
    if (c.misfit <= least_misfit) return ACEFMM_SUCCESS;
    TRY(near_cause_find(set, fmin(c.allowed, worst_explanation), cause));
    const bool is_innocent = c.misfit <= c.allowed && cause->difference >= unexplained_share * c.difference;
    if (!is_innocent) v->mismatch = cause->mismatch;
    return ACEFMM_SUCCESS;
}

acefmm_status verdict_on_near_values(acefmm_rwg *h, const near_sampler *sampler) {
    SCRATCH(scratch);
    sample_set *set = NULL;
    near_verdict v = {0};
    near_cause cause = {0};
    double entries = (double)h->near_entries;
    TRY(near_sampler_gather(sampler, &scratch, &set));
    TRY(team_reduce(&h->team, REDUCE_SUM, &entries, 1));
    if (set->count > 0) TRY(judge(set, &v, &cause));

    /* If every pair is near, the product is the host's own, unless the library has put it together. */
    v.spoils_products =
        v.mismatch && (entries < square((double)operator_layout(h->op)->total) || sampler->readings > 1);
    TRY(team_broadcast(&h->team, 0, &v, sizeof v));
    h->near_verdict = v;
    if (v.mismatch)
        warning_print(
            &h->team, &h->options,
            "the host's outermost near entries differ from the far kernel by %.2g of its size, so %s. "
            "Likely cause: %s",
            v.misfit,
            v.spoils_products ? "products will be wrong"
                              : "products will be wrong on a mesh large enough to have far pairs",
            cause.text);
    return ACEFMM_SUCCESS;
}

/* It holds only as long as the values that it was made on. */
static near_verdict present_verdict(const acefmm_rwg *h) {
    return near_values_of(operator_near(h->op)) == VALUES_HOST ? h->near_verdict : (near_verdict){0};
}

double verdict_product_error(const acefmm_rwg *h) {
    const near_verdict v = present_verdict(h);
    return v.spoils_products ? v.misfit : 0;
}

void verdict_on_solve(acefmm_rwg *h, double residual, double error) {
    const acefmm_solve_options usual = ACEFMM_SOLVE_OPTIONS_INIT;
    const function_statistics *s = operator_statistics(h->op);
    const solve_problem p = {.tolerance = operator_tolerance(h->op),
                             .residual = residual > 0 ? residual : usual.residual,
                             .size = cabs(operator_wavenumber(h->op)) * s->least_diagonal,
                             .efie_fraction = s->efie_fraction};
    double tightening = 1;
    const bool is_small = policy_distrusts_gmres(&p);
    h->solve_is_doubtful = is_small || policy_distrusts_solution(error, p.tolerance, p.residual, &tightening);
    if (!h->solve_is_doubtful || h->has_warned_of_solve) return;
    h->has_warned_of_solve = true;
    if (is_small)
        warning_print(
            &h->team, &h->options,
            "the body is only %.2g wavelengths across, where GMRES can meet its residual and still be "
            "wrong: solve by LU, or with a smaller `residual` and `tolerance`",
            p.size / (2 * PI));
    else
        warning_print(&h->team, &h->options,
                      "the mesh is so fine that the fast product errs by %.1g of the right-hand side, so the "
                      "solution may be wrong whatever its residual: create the operator with a `tolerance` "
                      "of %.1g, or solve by LU",
                      error, fmax(OPERATOR_TIGHTEST_TOLERANCE, tightening * p.tolerance));
}

acefmm_status acefmm_rwg_get_verdict(const acefmm_rwg *op, acefmm_rwg_verdict *verdict) {
    TRY(handle_check(op));
    const near_verdict v = present_verdict(op);
    const acefmm_rwg_verdict full = {.misfit = v.misfit,
                                     .mismatch = v.mismatch,
                                     .compared_pairs = v.pairs,
                                     .doubtful_solve = op->solve_is_doubtful};
    return output_write(&full, sizeof full, verdict, "acefmm_rwg_verdict");
}
