#include "scatter/angle_grid.h"

#include "base/lapack.h"

#include <string.h>

enum { REALS = 4 }; /* for one direction: two complex polarisations */

static const double radians = PI / 180;

/* The bound in coarse_count holds for every ellipse, so the search among them only saves points. It tries
   s = 2^(step / 4) from 2^-12 to 4, and skips those whose phase factor would be beyond any use. */
enum { ELLIPSES_AN_OCTAVE = 4, FIRST_ELLIPSE = -48, LAST_ELLIPSE = 8 };
static const double largest_imaginary_angle = 50;

/* Stands for zero in the barycentric formula: an angle that is a node then takes all of the weight. */
static const double least_distance = 1e-100;

direction direction_at_degrees(double theta, double phi) {
    return direction_at(theta * radians, phi * radians);
}

direction angle_grid_direction(const angle_grid *g, size_t i) {
    const size_t row = (size_t)g->phi.count;
    return direction_at_degrees(g->theta.values[i / row], g->phi.values[i % row]);
}

/* Chebyshev interpolation in n points errs by about exp(-n s) times the largest value on the ellipse of
   parameter s (Trefethen, "Approximation Theory and Approximation Practice", chapter 8). There the angle has
   an imaginary part of up to y = half_range sinh s; the phase factor is under exp(k_radius sinh y) and the
   polarisation vector under exp(y). No more points are taken than the fine list has. */
static int coarse_count(const number_list *fine, double k_radius, double error) {
    const interval range = number_list_bounds(fine);
    double fewest = fine->count;
    if (range.low == range.high) return fine->count;
    for (int step = FIRST_ELLIPSE; step <= LAST_ELLIPSE; step++) {
        const double s = exp2((double)step / ELLIPSES_AN_OCTAVE),
                     y = (range.high - range.low) / 2 * radians * sinh(s);
        if (y < largest_imaginary_angle)
            fewest = fmin(fewest, ceil((k_radius * sinh(y) + y - log(error)) / s));
    }
    return MAX(2, (int)fewest);
}

size_t coarsened_size(const angle_grid *fine, double k_radius, double error) {
    return (size_t)coarse_count(&fine->theta, k_radius, error) *
           (size_t)coarse_count(&fine->phi, k_radius, error);
}

/* The barycentric formula for Chebyshev points of the second kind. */
static void interpolation_row(const number_list *coarse, double angle, double *row) {
    const int last = coarse->count - 1;
    double sum = 0;
    for (int j = 0; j <= last; j++) {
        const double distance = angle - coarse->values[j];
        row[j] = (j % 2 ? -1 : 1) * (j == 0 || j == last ? 0.5 : 1) /
                 (fabs(distance) > least_distance ? distance : least_distance);
        sum += row[j];
    }
    for (int j = 0; j <= last; j++) row[j] /= sum;
}

static acefmm_status coarsen(pool *owner, const number_list *fine, int count, number_list *coarse,
                             double **weights) {
    *coarse = *fine;
    if (count == fine->count) return ACEFMM_SUCCESS;
    const interval range = number_list_bounds(fine);
    coarse->count = count;
    TRY(NEW(owner, coarse->values, count));
    TRY(NEW(owner, *weights, (size_t)fine->count * (size_t)count));
    for (int j = 0; j < count; j++)
        coarse->values[j] = range.low + (range.high - range.low) * square(sin(PI / 2 * j / (count - 1)));
    for (int i = 0; i < fine->count; i++)
        interpolation_row(coarse, fine->values[i], *weights + (size_t)i * (size_t)count);
    return ACEFMM_SUCCESS;
}

acefmm_status coarsening_create(pool *owner, const angle_grid *fine, double k_radius, double error,
                                coarsening *c) {
    *c = (coarsening){.fine = *fine};
    TRY(coarsen(owner, &fine->theta, coarse_count(&fine->theta, k_radius, error), &c->coarse.theta,
                &c->theta_weights));
    return coarsen(owner, &fine->phi, coarse_count(&fine->phi, k_radius, error), &c->coarse.phi,
                   &c->phi_weights);
}

/* Interpolates `blocks` arrays [from][width] to [to][width]. */
static void interpolate(const double *weights, int from, int to, int width, int blocks, const double *in,
                        double *out) {
    const size_t in_step = (size_t)from * (size_t)width, out_step = (size_t)to * (size_t)width;
    if (!weights) memcpy(out, in, (size_t)blocks * in_step * sizeof *in);
    for (size_t b = 0; weights && b < (size_t)blocks; b++)
        matrix_product("NN", width, to, from, 1, in + b * in_step, width, weights, from, 0,
                       out + b * out_step, width);
}

void coarsening_undo(const coarsening *c, int vectors, const double complex *coarse, double complex *between,
                     double complex *fine) {
    interpolate(c->phi_weights, c->coarse.phi.count, c->fine.phi.count, REALS,
                vectors * c->coarse.theta.count, (const double *)coarse, (double *)between);
    interpolate(c->theta_weights, c->coarse.theta.count, c->fine.theta.count, REALS * c->fine.phi.count,
                vectors, (const double *)between, (double *)fine);
}

double coarsening_flops(const coarsening *c) {
    const double terms =
        (c->phi_weights ? c->coarse.phi.count : 0) + (c->theta_weights ? c->fine.theta.count : 0);
    return 2.0 * REALS * c->coarse.theta.count * c->fine.phi.count * terms;
}
