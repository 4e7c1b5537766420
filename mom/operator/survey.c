#include "operator/survey.h"

#include <float.h>

/* A box of 2.5 edges: the ball of two equilateral triangles has a radius of 0.87 edges. */
static const double box_in_radii = 2.9;

/* In flops: a near entry is read from memory in each product, and integrating it takes as long as a few
   hundred such readings. */
static const double pair_cost = 96, setup_share = 5.0 / 6, term_cost = 150;

enum {
    LOWER = 0,
    UPPER = 3,
    NEGATED_RADIUS = 6,
    RADIUS,
    STRENGTH,
    L_WEIGHT,
    M_WEIGHT,
    K_WEIGHT,
    CHARGED,
    EXTREMES
};

static void raise_extremes(const function_outline *f, double extremes[EXTREMES]) {
    for (int axis = 0; axis < 3; axis++) {
        extremes[LOWER + axis] = MAX(extremes[LOWER + axis], f->radius - f->centre[axis]);
        extremes[UPPER + axis] = MAX(extremes[UPPER + axis], f->radius + f->centre[axis]);
    }
    for (int side = 0; side < 2; side++) {
        extremes[L_WEIGHT] = MAX(extremes[L_WEIGHT], squared_modulus(f->weights[side].l));
        extremes[M_WEIGHT] = MAX(extremes[M_WEIGHT], squared_modulus(f->weights[side].m));
        extremes[K_WEIGHT] = MAX(extremes[K_WEIGHT], squared_modulus(f->weights[side].k));
    }
    extremes[NEGATED_RADIUS] = MAX(extremes[NEGATED_RADIUS], -f->radius);
    extremes[RADIUS] = MAX(extremes[RADIUS], f->radius);
    extremes[STRENGTH] = MAX(extremes[STRENGTH], f->strength);
    if (!f->is_neutral) extremes[CHARGED] = 1;
}

/* Keeps twelve bits, so that the order of a sum, which changes with the ranks, does not change the tree. */
static double rounded(double x) {
    int exponent = 0;
    const double fraction = frexp(x, &exponent);
    return ldexp(round(ldexp(fraction, 12)), exponent - 12);
}

acefmm_status survey_take(team *t, pool *owner, double complex k, double tolerance,
                          const function_set *functions, survey *s, element_set *balls) {
    double *centres = NULL, *radii = NULL;
    TRY(NEW(owner, centres, 3 * (size_t)functions->count));
    TRY(NEW(owner, radii, functions->count));
    *balls = (element_set){functions->count, centres, radii, NULL};

    double extremes[EXTREMES] = {-DBL_MAX, -DBL_MAX, -DBL_MAX, -DBL_MAX, -DBL_MAX, -DBL_MAX, -DBL_MAX};
    double powers[2] = {0, 0}; /* the sums of radius^2 and radius^3 */
    for (local_index i = 0; i < functions->count; i++) {
        const function_outline f = outline_of(functions, i);
        for (int axis = 0; axis < 3; axis++) centres[3 * (size_t)i + axis] = f.centre[axis];
        radii[i] = f.radius;
        powers[0] += square(f.radius);
        powers[1] += square(f.radius) * f.radius;
        raise_extremes(&f, extremes);
    }
    TRY(team_reduce(t, REDUCE_MAX, extremes, EXTREMES));
    TRY(team_reduce(t, REDUCE_SUM, powers, COUNT_OF(powers)));

    double diagonal[3];
    int longest = 0;
    for (int axis = 0; axis < 3; axis++) {
        diagonal[axis] = extremes[LOWER + axis] + extremes[UPPER + axis];
        if (diagonal[axis] > 1.01 * diagonal[longest]) longest = axis;
    }
    *s = (survey){.k = k,
                  .tolerance = tolerance,
                  .radius = powers[1] > 0 ? rounded(powers[1] / powers[0]) : 0.5 / cabs(k),
                  .smallest_radius = -extremes[NEGATED_RADIUS],
                  .largest_radius = extremes[RADIUS],
                  .strength = extremes[STRENGTH] > 0 ? extremes[STRENGTH] : 1,
                  .diagonal = norm3(diagonal),
                  .longest_axis = longest,
                  .l_weight = sqrt(extremes[L_WEIGHT]),
                  .m_weight = sqrt(extremes[M_WEIGHT]),
                  .k_weight = sqrt(extremes[K_WEIGHT]),
                  .is_neutral = extremes[CHARGED] == 0};
    return ACEFMM_SUCCESS;
}

static bool within(double x, double bound) {
    return x < bound && x > 1 / bound;
}

/* Whether entries, their inverses and the products of either with a unit vector lie well within float. */
static bool fits_single(const survey *s) {
    const double phase = cabs(s->k) * s->radius;
    const double weight = s->l_weight * (1 + 1 / square(phase)) + (s->m_weight + s->k_weight) / s->radius;
    return within(square(s->strength) * weight / s->radius, 1e18) && within(s->radius, 1e12) &&
           within(weight * s->radius, 1e18);
}

precision survey_near_precision(const survey *s, double radius) {
    /* Rounding the scalar potential must spare the vector potential, which is (k radius)^2 as large. */
    const double share = s->l_weight > 0 ? fmin(1, square(cabs(s->k) * radius)) : 1;
    return fits_single(s) && 4 * FLT_EPSILON < s->tolerance * fmin(share, 0.05) ? SINGLE : DOUBLE;
}

bool survey_allows_short_moments(const survey *s, double radius, double half_width) {
    /* A function's charge is a difference of moments, which are rounded by a few times 1e-5. */
    return 2e-4 * fmax(1, half_width / radius) < s->tolerance;
}

/* Fine detail on an ordinary mesh: its entries take twice the memory and its cells have many neighbours. */
static bool is_graded_to_double(const survey *s) {
    return survey_near_precision(s, s->smallest_radius) != survey_near_precision(s, s->radius);
}

engine_request survey_request(const survey *s, const acefmm_options *options, double tolerance, green *kernel,
                              double *row_norm) {
    const double box = box_in_radii * s->radius;
    *kernel = green_helmholtz(s->k);

    /* The far part must be accurate on its own, so what loss makes negligible is judged against the closest
       far interactions, not against the whole row. Tight tolerances keep those farther away. */
    const double closest = box * fmax(3, -log10(s->tolerance) - 1);
    *row_norm = exp(cimag(s->k) * closest) / (4 * PI * closest);
    return (engine_request){.kernels = kernel,
                            .kernel_count = 1,
                            .components = 4,
                            .transverse = s->is_neutral,
                            .source_derivatives = 1,
                            .target_derivatives = 1,
                            .tolerance = tolerance,
                            .rounding = s->tolerance / 8,
                            .row_norms = cimag(s->k) < 0 ? row_norm : NULL,
                            .pair_cost = (is_graded_to_double(s) ? 3 : 1) * pair_cost,
                            .setup_share = setup_share,
                            .term_cost = term_cost,
                            .preferred_box = box,
                            .needs_double = !fits_single(s),
                            .options = *options};
}
