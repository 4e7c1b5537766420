/* The error of plane waves. The integral over directions of a translator truncated at L is Gegenbauer's
   series

       g(X + d) = -jk / (4 pi) times the sum up to L of (-1)^n (2n + 1) j_n(k|d|) h_n(k|X|) P_n(cos(d, X)),

   so one pass gives the errors of all truncations. Rounding adds an error that grows with the translator. */
#include "engine/scheme/plane_wave/truncation.h"

#include "engine/plan/cost_model.h"
#include "kernels/bessel.h"

#include <float.h>

/* A guess (docs/tuning.md) at the truncations found here, in the form of the usual excess bandwidth rule.
   Real bodies seldom fill a box's diagonal, so the first factor is under 1. Small boxes need so many terms a
   digit. */
static const double terms_per_radian = 0.75, excess_per_digit = 0.85, least_terms_per_digit = 2.5;

/* The pairs drawn for each mode and focus. Under a `tight` relative error one corner pair in a million can
   make most of the error, so more of those are drawn. Error margins. */
enum { PAIRS = 512, TIGHT_PAIRS = 2048 };
static const double tight = 1e-4;

/* The series is summed to this many times the guess, and so many terms more, which leaves room for a guess
   that is too low. Chosen. */
static const double search_factor = 1.3, search_excess = 10;

/* A derivative multiplies a pattern by k times the cosine of a random direction, which is 1 / sqrt(3) in the
   root mean square. */
static const double typical_cosine = 0.6;

/* Rounding errors on the way through the tree, in units of the last place. Translators are made in double
   precision, from cosines whose rounding each term of the series magnifies. Error margins. */
static const double single_roundings = 2, double_roundings = 8, roundings_per_term = 0.5;

/* A cost (docs/tuning.md): of one term of the series for all the pairs of one mode. */
static const double term_fitting_cost = 3e6;

enum { MOST_SERIES = 2 * MOST_MODES }; /* one for each mode and focus */

int guess_truncation(const engine_request *request, double box_size) {
    const double diagonal = sqrt(3) * electrical_size(request, box_size), digits = digits_of(request);
    const double most = 1e8; /* an int holds it */
    if (request->options.oversampling > 0)
        return (int)fmin(most, ceil(request->options.oversampling * diagonal));
    const int derivatives = request->source_derivatives + request->target_derivatives;
    return (int)fmin(most,
                     fmax(least_terms_per_digit * digits + derivatives,
                          terms_per_radian * diagonal + excess_per_digit * digits * cbrt(diagonal) - 1));
}

static double rounding_error(precision p, int degree) {
    return p == SINGLE ? single_roundings * FLT_EPSILON
                       : (double_roundings + roundings_per_term * degree) * DBL_EPSILON;
}

typedef struct series {
    int degree;
    double complex *bessel, *hankel, *errors;
    double *truncation, *rounding; /* mean squares for each degree, in units of the budget */
} series;

static void subtract_partial_sums(const series *s, double complex k, const double offset[3],
                                  const double d[3], double weight) {
    const double length = norm3(d), cosine = length > 0 ? dot3(d, offset) / (length * norm3(offset)) : 0;
    spherical_bessel(s->degree, k * length, s->bessel);
    double complex sum = 0;
    double previous = 0, legendre = 1; /* of -cosine, which brings the alternating sign */
    for (int n = 0; n <= s->degree; n++) {
        sum += (2 * n + 1) * legendre * s->bessel[n] * s->hankel[n];
        s->errors[n] -= weight * sum;
        const double next = (-(2 * n + 1) * cosine * legendre - n * previous) / (n + 1);
        previous = legendre;
        legendre = next;
    }
}

static void add_pair(const level_geometry *g, const series *s, const sample_pair *t, int derivatives,
                     double allowed) {
    const double complex k = g->request->kernels[0].k * g->box_size;
    const stencil *source = &t->ends[SOURCE_END], *target = &t->ends[TARGET_END];
    double complex exact = 0;
    stencils_interact(g, &g->request->kernels[0], t->offset, source, target, 1, &exact);
    spherical_hankel(s->degree, k * norm3(t->offset), s->hankel);
    for (int n = 0; n <= s->degree; n++) {
        s->hankel[n] *= -I * k / (4 * PI * g->box_size * allowed);
        s->errors[n] = exact / allowed;
    }
    for (int i = 0; i < target->count; i++)
        for (int j = 0; j < source->count; j++) {
            double d[3];
            subtract3(target->points[i], source->points[j], d);
            subtract_partial_sums(s, k, t->offset, d, target->weights[i] * source->weights[j]);
        }
    const double patterns = pow(typical_cosine * cabs(k), derivatives) *
                            exp(-cimag(k) * (norm3(source->points[0]) + norm3(target->points[0])));
    double translator = 0; /* its mean square over the sphere */
    for (int n = 0; n <= s->degree; n++) {
        translator += (2 * n + 1) * squared_modulus(s->hankel[n]);
        s->truncation[n] += t->weight * squared_modulus(s->errors[n]);
        s->rounding[n] += t->weight * translator * square(patterns / (n + 1)) / 2;
    }
}

/* The worst mean square among the series, or infinity if rounding alone is past its own limit. */
static double error_at(const series *modes, int count, int degree, precision p, double rounding_share) {
    double worst = 0;
    for (const series *s = modes; s < modes + count; s++) {
        const double rounding = square(rounding_error(p, degree)) * s->rounding[degree];
        if (!(rounding <= square(rounding_share)) || isnan(s->truncation[degree])) return INFINITY;
        worst = fmax(worst, s->truncation[degree] + rounding);
    }
    return worst;
}

/* A grid serves an even truncation and the next odd one. */
static int cheapest_truncation(const series *modes, int count, precision p, double share,
                               double rounding_share) {
    for (int n = 3; n <= modes->degree; n += 2) {
        const double even = error_at(modes, count, n - 1, p, rounding_share),
                     odd = error_at(modes, count, n, p, rounding_share);
        if (fmin(even, odd) <= square(share)) return even < odd ? n - 1 : n;
    }
    return -1;
}

/* Past this one, rounding makes the error grow without bound. */
static int most_accurate_truncation(const series *modes, int count, precision p) {
    int best = 2;
    for (int n = 3; n <= modes->degree; n++)
        if (error_at(modes, count, n, p, INFINITY) < error_at(modes, count, best, p, INFINITY)) best = n;
    return best;
}

static int search_degree(const engine_request *request, double box_size) {
    const double diagonal = sqrt(3) * electrical_size(request, box_size);
    return (int)(search_factor * fmax(diagonal, guess_truncation(request, box_size)) + search_excess) | 1;
}

double truncation_fitting_cost(const engine_request *request, double box_size) {
    return term_fitting_cost * mode_count(request) * search_degree(request, box_size);
}

acefmm_status lowest_truncation(const level_geometry *g, const error_budget *budget, double share,
                                precision p, int *truncation) {
    SCRATCH(scratch);
    const engine_request *request = g->request;
    const int degree = search_degree(request, g->box_size);
    sample_pair *pairs = NULL;
    series modes[MOST_SERIES] = {0};
    const int count = 2 * mode_count(request);
    TRY(NEW(&scratch, pairs, TIGHT_PAIRS));
    for (int n = 0; n < count; n++) {
        const error_mode mode = n / 2;
        series *s = &modes[n];
        s->degree = degree;
        TRY(NEW(&scratch, s->bessel, 3 * (degree + 1)));
        TRY(NEW(&scratch, s->truncation, 2 * (degree + 1)));
        s->hankel = s->bessel + degree + 1;
        s->errors = s->hankel + degree + 1;
        s->rounding = s->truncation + degree + 1;
        const int drawn = n % 2 && budget->allowed[mode] < tight * budget->size[mode] ? TIGHT_PAIRS : PAIRS;
        sample_pairs_draw(g, mode, n % 2 ? CORNER_PAIRS : WIDE_PAIRS, drawn, pairs);
        for (int i = 0; i < drawn; i++)
            add_pair(g, s, &pairs[i], derivatives_in(request, mode), budget->allowed[mode]);
    }
    const double rounding_share = request->rounding > 0 ? request->rounding / request->tolerance : share;
    *truncation = request->options.oversampling > 0
                      ? MIN(guess_truncation(request, g->box_size), most_accurate_truncation(modes, count, p))
                      : cheapest_truncation(modes, count, p, share, rounding_share);
    return ACEFMM_SUCCESS;
}
