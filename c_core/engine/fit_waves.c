/* The error of plane waves. The integral over directions of a translator truncated at L is Gegenbauer's
   series

       g(X + d) = -jk / (4 pi) times the sum up to L of (-1)^n (2n + 1) j_n(k|d|) h_n(k|X|) P_n(cos(d, X)),

   so one pass gives the errors of all truncations. Rounding adds an error that grows with the translator. */
#include "engine/estimate.h"
#include "engine/fit.h"
#include "mlfma/bessel.h"

#include <float.h>

enum { TRIALS = 512, TIGHT_TRIALS = 2048 };
enum { MOST_SERIES = 2 * MOST_MODES }; /* one for each mode and focus */

/* Rounding errors on the way through the tree. Translators are made in double precision, from cosines whose
   rounding the series magnifies. */
static double rounding_error(precision p, int degree) {
    return p == SINGLE ? 2 * FLT_EPSILON : (8 + degree / 2.0) * DBL_EPSILON;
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

static void add_trial(const evidence *e, const series *s, const trial *t, int derivatives, double allowed) {
    const double complex k = e->request->kernels[0].k * e->box_size;
    const stencil *source = &t->ends[SOURCE_END], *target = &t->ends[TARGET_END];
    double complex exact = 0;
    stencils_interact(e, &e->request->kernels[0], t->offset, source, target, 1, &exact);
    spherical_hankel(s->degree, k * norm3(t->offset), s->hankel);
    for (int n = 0; n <= s->degree; n++) {
        s->hankel[n] *= -I * k / (4 * PI * e->box_size * allowed);
        s->errors[n] = exact / allowed;
    }
    for (int i = 0; i < target->count; i++)
        for (int j = 0; j < source->count; j++) {
            double d[3];
            subtract3(target->points[i], source->points[j], d);
            subtract_partial_sums(s, k, t->offset, d, target->weights[i] * source->weights[j]);
        }
    const double patterns = pow(0.6 * cabs(k), derivatives) *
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

acefmm_status fit_truncation(const evidence *e, const budget *limits, double share, precision p,
                             int *truncation) {
    SCRATCH(scratch);
    const engine_request *request = e->request;
    const double diagonal = sqrt(3) * electrical_size(request, e->box_size);
    const int degree = (int)(1.3 * fmax(diagonal, estimate_truncation(request, e->box_size)) + 10) | 1;
    trial *trials = NULL;
    series modes[MOST_SERIES] = {0};
    const int count = 2 * mode_count(request);
    TRY(NEW(&scratch, trials, TIGHT_TRIALS));
    for (int n = 0; n < count; n++) {
        const trial_mode mode = n / 2;
        series *s = &modes[n];
        s->degree = degree;
        TRY(NEW(&scratch, s->bessel, 3 * (degree + 1)));
        TRY(NEW(&scratch, s->truncation, 2 * (degree + 1)));
        s->hankel = s->bessel + degree + 1;
        s->errors = s->hankel + degree + 1;
        s->rounding = s->truncation + degree + 1;
        /* At tight tolerances, one pair in a million can make most of the error. */
        const int drawn = n % 2 && limits->allowed[mode] < 1e-4 * limits->size[mode] ? TIGHT_TRIALS : TRIALS;
        trials_draw(e, mode, n % 2 ? CORNER_PAIRS : WIDE_PAIRS, drawn, trials);
        for (int i = 0; i < drawn; i++)
            add_trial(e, s, &trials[i], derivatives_in(request, mode), limits->allowed[mode]);
    }
    const double rounding_share = request->rounding > 0 ? request->rounding / request->tolerance : share;
    *truncation =
        request->options.oversampling > 0
            ? MIN(estimate_truncation(request, e->box_size), most_accurate_truncation(modes, count, p))
            : cheapest_truncation(modes, count, p, share, rounding_share);
    return ACEFMM_SUCCESS;
}

/* The first degree past z at which sqrt(2n + 1) j_n(z), magnified by derivatives, is under `small`. Debye's
   expansion gives j_n there. */
static int negligible_degree(double z, int derivatives, double small, int highest) {
    for (int n = MAX(derivatives, (int)z) + 1; n < highest; n++) {
        const double nu = n + 0.5, root = sqrt(square(nu) - square(z));
        const double logarithm = root - nu * log((nu + root) / z) + log(nu / (2 * z * root)) / 2;
        if (logarithm + derivatives * log(n / z) < log(small)) return n;
    }
    return highest;
}

int plane_wave_order(const engine_request *request, double half_width) {
    const int derivatives = MAX(request->source_derivatives, request->target_derivatives);
    const double z =
        fmax(1e-30, 1.35 * electrical_size(request, half_width)); /* a diagonal wave is the worst */
    return negligible_degree(z, derivatives, request->tolerance / (2 << derivatives), MAX_ORDER + 2) - 1;
}

int pattern_degree(const engine_request *request, double radius) {
    const int derivatives = MAX(request->source_derivatives, request->target_derivatives);
    const double z = fmax(1e-30, electrical_size(request, radius));
    /* The longer translators above magnify what is lost, the more so the tighter the tolerance. */
    const double small = pow(request->tolerance, 1.3) / 8;
    return negligible_degree(z, derivatives, small, 2 * MAX_TRUNCATION) - 1 + derivatives;
}
