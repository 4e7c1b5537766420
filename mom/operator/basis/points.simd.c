/* The entry between two functions given by points, with the source's points in the lanes. */
#include "operator/basis/points.h"
#include "integrals/complex_vec.h"

/* Positions are counted from the source's first point. */
typedef struct source_points {
    vec position[3], current[3], charge;
} source_points;

/* Sums over pairs of points: the two parts of L, and K and M. */
typedef struct point_sums {
    cvec currents, charges, curl, rotated_curl;
} point_sums;

/* Spare lanes repeat the last point, with no strength. */
INLINE source_points gather_points(const point_function *f, int64_t first) {
    source_points s = {0};
    for (int lane = 0; lane < LANES; lane++) {
        const function_point *p = &f->points[MIN(first + lane, f->count - 1)];
        const bool is_used = first + lane < f->count;
        for (int axis = 0; axis < 3; axis++) {
            s.position[axis][lane] = (real)(p->position[axis] - f->points->position[axis]);
            s.current[axis][lane] = is_used ? (real)p->current[axis] : 0;
        }
        s.charge[lane] = is_used ? (real)p->charge : 0;
    }
    return s;
}

INLINE vec dot_with(const double a[3], const vec b[3]) {
    return (real)a[0] * b[0] + (real)a[1] * b[1] + (real)a[2] * b[2];
}

/* `exponent` is -jk. The gradient of g is g (exponent - 1 / r) / r times the offset. */
INLINE void add_point(cvec exponent, bool lossy, bool with_curl, const function_point *test,
                      const double origin[3], const source_points *s, point_sums *sums) {
    vec apart[3], turned[3];
    UNROLL for (int axis = 0; axis < 3; axis++) {
        apart[axis] = (real)(test->position[axis] - origin[axis]) - s->position[axis];
    }
    const vec squared = vec_dot3(apart, apart), inverse = vec_rsqrt(squared);
    const cvec g = cvec_scale(cvec_wave(exponent, squared * inverse, lossy), inverse);
    sums->currents = cvec_add_scaled(sums->currents, g, dot_with(test->current, s->current));
    sums->charges = cvec_add_scaled(sums->charges, g, (real)test->charge * s->charge);
    if (!with_curl) return;
    const cvec slope = cvec_multiply(g, cvec_scale((cvec){exponent.re - inverse, exponent.im}, inverse));
    vec_cross3(apart, s->current, turned);
    sums->curl = cvec_add_scaled(sums->curl, slope, dot_with(test->current, turned));
    sums->rotated_curl = cvec_add_scaled(sums->rotated_curl, slope, dot_with(test->rotated, turned));
}

INLINE double complex total_of(cvec sum) {
    return CMPLX(vec_sum(sum.re), vec_sum(sum.im));
}

static double complex entry(double complex k, double complex inverse_k2, const point_function *test,
                            const point_function *source) {
    const test_weights w = test->weights;
    const cvec exponent = cvec_all(CMPLX(cimag(k), -creal(k)));
    const bool lossy = cimag(k) != 0, with_curl = w.m != 0 || w.k != 0;
    point_sums sums = {0};
    for (int64_t first = 0; first < source->count; first += LANES) {
        const source_points s = gather_points(source, first);
        for (int64_t p = 0; p < test->count; p++)
            add_point(exponent, lossy, with_curl, &test->points[p], source->points->position, &s, &sums);
    }
    return (w.l * (total_of(sums.currents) - inverse_k2 * total_of(sums.charges)) +
            w.k * total_of(sums.curl) - w.m * total_of(sums.rotated_curl)) /
           (4 * PI);
}

const point_loops SIMD_NAME(point_loops) = {entry};
