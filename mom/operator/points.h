/* A basis function of any kind, known only by its quadrature points. */
#ifndef OPERATOR_POINTS_H
#define OPERATOR_POINTS_H

#include "integrals/function.h"

typedef struct point_function {
    test_weights weights;
    int64_t count;
    function_point points[];
} point_function;

static inline size_t point_function_bytes(int most_points) {
    return sizeof(point_function) + (size_t)most_points * sizeof(function_point);
}

/* A ball that holds the points. Returns the radius. */
double point_function_ball(const point_function *f, double centre[3]);

/* Z(test, source) as a double sum over their points; not finite if two of them coincide. */
double complex point_function_entry(double complex k, const point_function *test,
                                    const point_function *source);

#endif
