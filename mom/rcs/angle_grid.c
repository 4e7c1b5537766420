#include "rcs/angle_grid.h"

#include "base/lapack.h"

#include <string.h>

enum { REALS = 4 }; /* for one direction: two complex polarisations */

static const double radians = PI / 180;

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
static int coarse_count(const value_list *fine, double k_radius, double error) {
    double low = 0, high = 0, fewest = fine->count;
    value_list_bounds(fine, &low, &high);
    if (low == high) return fine->count;
    for (int step = -48; step <= 8; step++) {
        const double s = exp2(step / 4.0), y = (high - low) / 2 * radians * sinh(s);
        if (y < 50) fewest = fmin(fewest, ceil((k_radius * sinh(y) + y - log(error)) / s));
    }
    return MAX(2, (int)fewest);
}

size_t coarsened_size(const angle_grid *fine, double k_radius, double error) {
    return (size_t)coarse_count(&fine->theta, k_radius, error) *
           (size_t)coarse_count(&fine->phi, k_radius, error);
}

/* The barycentric formula for Chebyshev points of the second kind. */
static void interpolation_row(const value_list *coarse, double angle, double *row) {
    const int last = coarse->count - 1;
    double sum = 0;
    for (int j = 0; j <= last; j++) {
        const double distance = angle - coarse->values[j];
        row[j] = (j % 2 ? -1 : 1) * (j == 0 || j == last ? 0.5 : 1) /
                 (fabs(distance) > 1e-100 ? distance : 1e-100);
        sum += row[j];
    }
    for (int j = 0; j <= last; j++) row[j] /= sum;
}

static acefmm_status coarsen(pool *owner, const value_list *fine, int count, value_list *coarse,
                             double **weights) {
    *coarse = *fine;
    if (count == fine->count) return ACEFMM_SUCCESS;
    double low = 0, high = 0;
    value_list_bounds(fine, &low, &high);
    coarse->count = count;
    TRY(NEW(owner, coarse->values, count));
    TRY(NEW(owner, *weights, (size_t)fine->count * (size_t)count));
    for (int j = 0; j < count; j++)
        coarse->values[j] = low + (high - low) * square(sin(PI / 2 * j / (count - 1)));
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
