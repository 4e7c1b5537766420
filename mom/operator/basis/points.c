#include "operator/basis/points.h"

/* An entry between two functions of so many points takes about as long as one between distant RWG functions.
   A cost (docs/tuning.md), chosen: the two triangles of such a function take three points each. */
static const double points_like_rwg = 6;

/* A ball that holds the points. Returns the radius. */
static double enclose(const point_function *f, double centre[3]) {
    for (int axis = 0; axis < 3; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (int64_t p = 0; p < f->count; p++) {
            low = fmin(low, f->points[p].position[axis]);
            high = fmax(high, f->points[p].position[axis]);
        }
        centre[axis] = (low + high) / 2;
    }
    double radius = 0, offset[3];
    for (int64_t p = 0; p < f->count; p++) {
        subtract3(f->points[p].position, centre, offset);
        radius = fmax(radius, norm3(offset));
    }
    return radius;
}

static function_summary summarise(const void *record) {
    const point_function *f = record;
    function_summary summary = {.cost = (double)f->count / points_like_rwg,
                                .weights = {f->weights, f->weights}};
    summary.radius = enclose(f, summary.centre);
    for (int64_t p = 0; p < f->count; p++) summary.strength += norm3(f->points[p].current);
    return summary;
}

static double find_anchor(const void *record, double anchor[3]) {
    return 2 * enclose(record, anchor);
}

/* By projection, as if the functions were orthogonal and each covered its ball's great circle. */
static double complex wave_coefficient(const void *record, const double wavevector[3],
                                       const double field[3]) {
    const point_function *f = record;
    const function_summary summary = summarise(f);
    double along = 0;
    for (int64_t p = 0; p < f->count; p++) along += dot3(f->points[p].current, field);
    if (along == 0) return 0;
    return along * square(summary.radius / summary.strength) * cexp(-I * dot3(wavevector, summary.centre));
}

static void fill(const integrator *how, int thread, selection tests, selection sources, precision stored,
                 void *block, size_t leading) {
    (void)thread;
    const point_loops *loops = SIMD_SELECT(point_loops, DOUBLE);
    const double complex inverse_k2 = 1 / (how->k * how->k);
    for (local_index j = 0; j < sources.count; j++)
        for (local_index i = 0; i < tests.count; i++) {
            const double complex z =
                loops->entry(how->k, inverse_k2, record_at(tests.set, selected_index(tests, i)),
                             record_at(sources.set, selected_index(sources, j)));
            real_set(stored, block, 2 * (i + j * leading), creal(z));
            real_set(stored, block, 2 * (i + j * leading) + 1, cimag(z));
        }
}

const basis_operations point_basis = {.name = "a basis given by points",
                                      .summarise = summarise,
                                      .anchor = find_anchor,
                                      .wave_coefficient = wave_coefficient,
                                      .fill = fill,
                                      .samples = &point_samples};
