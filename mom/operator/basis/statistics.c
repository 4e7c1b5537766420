#include "operator/basis/statistics.h"

#include <float.h>

/* The order of a sum changes with the ranks, and must not change the tree. So the mean radius is rounded to
   this many bits, far fewer than the sum has right. Chosen, not fitted. */
enum { RADIUS_BITS = 12 };

/* So that rounding does not pick the longest axis of a cube or a sphere, a later one must be this much
   longer. Chosen, not fitted. */
static const double clearly_longer = 1.01;

/* Places in an array that is reduced to its maxima. */
enum {
    LOWER = 0,
    UPPER = 3,
    LOWER_CENTRE = 6,
    UPPER_CENTRE = 9,
    NEGATED_RADIUS = 12,
    RADIUS,
    STRENGTH,
    DENSITY,
    INVERSE_DENSITY,
    L_WEIGHT,
    M_WEIGHT,
    K_WEIGHT,
    CHARGED,
    EXTREMES
};

/* Places in an array that is summed. */
enum { FUNCTIONS, COST, EFIE_ROWS, SUMS };

static bool is_efie(test_weights w) {
    return w.l != 0 && w.m == 0;
}

static void raise_extremes(const function_summary *f, double extremes[EXTREMES]) {
    for (int axis = 0; axis < 3; axis++) {
        extremes[LOWER + axis] = MAX(extremes[LOWER + axis], f->radius - f->centre[axis]);
        extremes[UPPER + axis] = MAX(extremes[UPPER + axis], f->radius + f->centre[axis]);
        extremes[LOWER_CENTRE + axis] = MAX(extremes[LOWER_CENTRE + axis], -f->centre[axis]);
        extremes[UPPER_CENTRE + axis] = MAX(extremes[UPPER_CENTRE + axis], f->centre[axis]);
    }
    for (int side = 0; side < 2; side++) {
        extremes[L_WEIGHT] = MAX(extremes[L_WEIGHT], squared_modulus(f->weights[side].l));
        extremes[M_WEIGHT] = MAX(extremes[M_WEIGHT], squared_modulus(f->weights[side].m));
        extremes[K_WEIGHT] = MAX(extremes[K_WEIGHT], squared_modulus(f->weights[side].k));
    }
    extremes[NEGATED_RADIUS] = MAX(extremes[NEGATED_RADIUS], -f->radius);
    extremes[RADIUS] = MAX(extremes[RADIUS], f->radius);
    extremes[STRENGTH] = MAX(extremes[STRENGTH], f->strength);
    extremes[DENSITY] = MAX(extremes[DENSITY], function_density(f));
    extremes[INVERSE_DENSITY] = MAX(extremes[INVERSE_DENSITY], 1 / function_density(f));
    if (!f->is_neutral) extremes[CHARGED] = 1;
}

static double rounded(double x) {
    int exponent = 0;
    const double fraction = frexp(x, &exponent);
    return ldexp(round(ldexp(fraction, RADIUS_BITS)), exponent - RADIUS_BITS);
}

acefmm_status functions_measure(team *t, pool *owner, const function_set *functions, function_statistics *s,
                                element_set *balls) {
    double *centres = NULL, *radii = NULL;
    TRY(NEW(owner, centres, 3 * (size_t)functions->count));
    TRY(NEW(owner, radii, functions->count));
    *balls = (element_set){functions->count, centres, radii, NULL};

    double extremes[EXTREMES] = {0};
    for (int i = LOWER; i <= NEGATED_RADIUS; i++) extremes[i] = -DBL_MAX;
    double powers[2] = {0, 0}; /* the sums of radius^2 and radius^3 */
    double sums[SUMS] = {[FUNCTIONS] = functions->count};
    for (local_index i = 0; i < functions->count; i++) {
        const function_summary f = summary_of(functions, i);
        for (int axis = 0; axis < 3; axis++) centres[3 * (size_t)i + axis] = f.centre[axis];
        radii[i] = f.radius;
        powers[0] += square(f.radius);
        powers[1] += square(f.radius) * f.radius;
        sums[COST] += f.cost;
        sums[EFIE_ROWS] += is_efie(f.weights[0]) || is_efie(f.weights[1]);
        raise_extremes(&f, extremes);
    }
    TRY(team_reduce(t, REDUCE_MAX, extremes, EXTREMES));
    TRY(team_reduce(t, REDUCE_SUM, powers, COUNT_OF(powers)));
    TRY(team_reduce(t, REDUCE_SUM, sums, SUMS));
    const double count = fmax(sums[FUNCTIONS], 1);

    double diagonal[3], of_centres[3];
    int longest = 0;
    for (int axis = 0; axis < 3; axis++) {
        diagonal[axis] = extremes[LOWER + axis] + extremes[UPPER + axis];
        of_centres[axis] = extremes[LOWER_CENTRE + axis] + extremes[UPPER_CENTRE + axis];
        if (diagonal[axis] > clearly_longer * diagonal[longest]) longest = axis;
    }
    *s = (function_statistics){.radius = powers[1] > 0 ? rounded(powers[1] / powers[0]) : 0,
                               .smallest_radius = -extremes[NEGATED_RADIUS],
                               .largest_radius = extremes[RADIUS],
                               .strength = extremes[STRENGTH] > 0 ? extremes[STRENGTH] : 1,
                               .density_spread = extremes[DENSITY] * extremes[INVERSE_DENSITY],
                               .entry_cost = square(rounded(sums[COST] / count)),
                               .efie_fraction = sums[EFIE_ROWS] / count,
                               .diagonal = norm3(diagonal),
                               .least_diagonal = fmax(norm3(of_centres), 2 * extremes[RADIUS]),
                               .longest_axis = longest,
                               .l_weight = sqrt(extremes[L_WEIGHT]),
                               .m_weight = sqrt(extremes[M_WEIGHT]),
                               .k_weight = sqrt(extremes[K_WEIGHT]),
                               .is_neutral = extremes[CHARGED] == 0};
    return ACEFMM_SUCCESS;
}
