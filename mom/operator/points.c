#include "operator/points.h"

double point_function_ball(const point_function *f, double centre[3]) {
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

static double complex point_pair(double complex k, double complex inverse_k2, test_weights w,
                                 const function_point *test, const function_point *source) {
    double apart[3], turned[3];
    subtract3(test->position, source->position, apart);
    cross3(apart, source->current, turned);
    const double r = norm3(apart);
    const double complex g = cexp(-I * k * r) / (4 * PI * r), slope = -(1 + I * k * r) / (r * r);
    const double complex l =
        dot3(test->current, source->current) - test->charge * source->charge * inverse_k2;
    return g * (w.l * l + slope * (w.k * dot3(test->current, turned) - w.m * dot3(test->rotated, turned)));
}

double complex point_function_entry(double complex k, const point_function *test,
                                    const point_function *source) {
    const double complex inverse_k2 = 1 / (k * k);
    double complex sum = 0;
    for (int64_t p = 0; p < test->count; p++)
        for (int64_t q = 0; q < source->count; q++)
            sum += point_pair(k, inverse_k2, test->weights, &test->points[p], &source->points[q]);
    return sum;
}
