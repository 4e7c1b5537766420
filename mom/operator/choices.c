/* Where a number here is "chosen", no measurement is on record for it. bench_operator_speed shows what each
   does to time and memory, and bench_operator_sweep what it does to the error. */
#include "operator/choices.h"

#include <float.h>

/* Limits in wavelengths, far past any real problem, so that a wrong unit is refused before it takes hours. */
enum { WIDEST_FUNCTION = 8, LARGEST_BODY = 100000 };

/* Those limits count only the length in which loss takes a wave down by this much, which is to 2e-9. */
static const double decayed_nepers = 20;

/* L divides by (k radius)^2, which must lie well within the range of a double. */
static const double least_phase = 1e-100;

/* The engine's tolerance over the product's, to begin with, since the far part is a small share of a product.
   For a random vector the far part's error is then about 4 of the 10 tolerances that it may have. To fit it,
   take the largest with which options.verbose shows one plan for the spheres of bench_operator_sweep. */
static const double first_slack = 5;

/* Keeps the engine's tolerance meaningful under that slack. Chosen. */
static const double loosest_engine = 0.3;

/* The share of the tolerance that rounding in the engine may take. It lies under the half at which a solve
   changes to double precision (solve/policy.h), so that GMRES reaches such a residual. Chosen. */
static const double rounding_share = 1.0 / 8;

/* The smallest boxes should be 2.5 edges wide, a quarter of a wavelength on the usual mesh. The ball of two
   equilateral triangles has a radius of 0.87 edges. */
static const double box_in_radii = 2.9;

/* In flops, as engine_request counts them. A near entry is read from memory in each product, which takes a
   sixth of pair_cost; the rest stands for its integration, as long as a few hundred such readings, and its
   memory. Chosen; options.tune fits pair_cost to a machine. */
static const double pair_cost = 96, setup_share = 5.0 / 6, term_cost = 150;

/* Fine detail on an ordinary mesh has entries in double precision, and cells with many neighbours. Pricing
   its pairs higher brought the sphere with a dense pole under 12 kB an unknown. */
static const double graded_pair_factor = 3;

/* Far pairs are at least this many boxes apart, and a box farther for each digit past four. Chosen. */
static const double closest_far_boxes = 3;

/* Entries, their inverses and the products of two must stay within the 1e38 of a float, as must the third
   power of a length. */
static const double entry_range = 1e18, length_range = 1e12;

/* The relative error of a near product in single precision, and the most of the tolerance that it may take.
   Chosen. */
static const double single_error = 4 * FLT_EPSILON, near_rounding_share = 0.05;

/* The same for rows in 16 bits, beside their diagonal; and the tolerances that it may be of a loop's field,
   whose error is random and hardly radiates. Error margins, which bench_operator_sweep checks. */
static const double short_error = 4e-5, short_share = 0.25, short_loop_share = 2;

/* Neighbouring columns have a step in common, and may belong to other cells than the row. Beyond this spread
   in a host's scaling, those of its smallest functions would lose too much. An error margin. */
static const double widest_short_spread = 100;

/* Of no more of the length than a wave crosses before loss ends it. */
static double wavelengths_in(double complex k, double length) {
    return (cimag(k) < 0 ? fmin(length, -decayed_nepers / cimag(k)) : length) * fabs(creal(k)) / (2 * PI);
}

acefmm_status check_limits(const mom_operator *op) {
    const function_statistics *s = &op->statistics;
    const double complex k = op->k;
    if (s->l_weight + s->m_weight + s->k_weight == 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "all weights are zero: set l_weight, m_weight or k_weight");
    if (k == 0 || cabs(k) * s->radius < least_phase)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "the wavenumber k = %g is zero or nearly so, but L divides by its square: give 2 pi over "
                    "the wavelength",
                    cabs(k));
    const double wavelengths = wavelengths_in(k, 2 * s->largest_radius);
    if (wavelengths > WIDEST_FUNCTION)
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "a basis function is %.3g wavelengths wide, and the limit is %d: check k and the unit of "
                    "the mesh, or refine it",
                    wavelengths, WIDEST_FUNCTION);
    if (wavelengths_in(k, s->diagonal) > LARGEST_BODY)
        return FAIL(
            ACEFMM_ERROR_LIMIT,
            "the body is %.3g wavelengths across, and the limit is %d: check k and the unit of the mesh",
            wavelengths_in(k, s->diagonal), LARGEST_BODY);
    return ACEFMM_SUCCESS;
}

static bool within(double x, double bound) {
    return x < bound && x > 1 / bound;
}

/* Whether entries, their inverses and the products of either with a unit vector lie well within float. */
static bool fits_single(const mom_operator *op) {
    const function_statistics *s = &op->statistics;
    const double phase = cabs(op->k) * s->radius;
    const double weight = s->l_weight * (1 + 1 / square(phase)) + (s->m_weight + s->k_weight) / s->radius;
    return within(square(s->strength) * weight / s->radius, entry_range) && within(s->radius, length_range) &&
           within(weight * s->radius, entry_range);
}

/* For the rows of functions no smaller than `radius`. */
static precision choose_near_precision(const mom_operator *op, double radius) {
    /* Rounding the scalar potential must spare the vector potential, which is (k radius)^2 as large. */
    const double share = op->statistics.l_weight > 0 ? fmin(1, square(cabs(op->k) * radius)) : 1;
    return fits_single(op) && single_error < op->tolerance * fmin(share, near_rounding_share) ? SINGLE
                                                                                              : DOUBLE;
}

/* Rounding a row errs by a share of its diagonal. Where charges outweigh currents, that is far more than a
   smooth current gives, by the inverse of the phase across a function. It is larger still beside what a loop
   gives, unless the identity of M keeps that large. And it counts for more where the unknowns of a host's
   scaling differ in size. */
number_format choose_near_format(const mom_operator *op, const cell *rows) {
    const double k = cabs(op->k);
    double least_radius = INFINITY, gain = 0, loop_gain = 0, unknowns = 0, least_unknown = INFINITY;
    for (local_index i = rows->first; i < rows->first + rows->count; i++) {
        const function_summary f = summary_of(&op->functions, i);
        const double l = sqrt(squared_modulus(f.weights[0].l)) / k, m = sqrt(squared_modulus(f.weights[0].m));
        const double radius = f.radius > 0 ? f.radius : op->statistics.radius, phase = k * radius;
        const double diagonal = l / phase + m, unknown = 1 / square(function_density(&f));
        least_radius = MIN(least_radius, f.radius);
        least_unknown = MIN(least_unknown, unknown);
        unknowns += unknown / rows->count;
        gain += (l > 0 ? diagonal / (l + m) : 1) / rows->count;
        loop_gain = MAX(loop_gain, l > 0 ? diagonal / (l * phase + m) : 1);
    }
    const precision p = choose_near_precision(op, least_radius);
    const double error = short_error * sqrt(unknowns / least_unknown);
    const double smooth_gain = gain * fmax(1, 1 / (k * op->statistics.diagonal));
    return (number_format){p, p == SINGLE && op->statistics.density_spread < widest_short_spread &&
                                  error * smooth_gain < short_share * op->tolerance &&
                                  error * loop_gain < short_loop_share * op->tolerance};
}

static bool is_graded_to_double(const mom_operator *op) {
    return choose_near_precision(op, op->statistics.smallest_radius) !=
           choose_near_precision(op, op->statistics.radius);
}

engine_request choose_request(mom_operator *op, const acefmm_options *options) {
    const double box = box_in_radii * op->statistics.radius;
    op->kernel = green_helmholtz(op->k);

    /* The far part must be accurate on its own, so what loss makes negligible is judged against the closest
       far interactions, not against the whole row. Tight tolerances keep those farther away. */
    const double closest = box * fmax(closest_far_boxes, -log10(op->tolerance) - 1);
    op->row_norm = exp(cimag(op->k) * closest) / (4 * PI * closest);
    return (engine_request){.kernels = &op->kernel,
                            .kernel_count = 1,
                            .components = op->coupling.components,
                            .transverse = op->coupling.is_neutral,
                            .takes_modes = true,
                            .source_derivatives = 1,
                            .target_derivatives = 1,
                            .tolerance = fmin(first_slack * op->tolerance, loosest_engine),
                            .rounding = rounding_share * op->tolerance,
                            .row_norms = cimag(op->k) < 0 ? &op->row_norm : NULL,
                            .pair_cost = (is_graded_to_double(op) ? graded_pair_factor : 1) * pair_cost,
                            .setup_share = setup_share,
                            .term_cost = term_cost,
                            .preferred_box = box,
                            .needs_double = !fits_single(op),
                            .options = *options};
}
