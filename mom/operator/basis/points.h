/* A basis of any kind, known only by its quadrature points. */
#ifndef OPERATOR_BASIS_POINTS_H
#define OPERATOR_BASIS_POINTS_H

#include "base/dispatch.h"
#include "operator/basis/basis.h"

typedef struct point_function {
    test_weights weights;
    int64_t count;
    function_point points[];
} point_function;

/* Of a record with room for so many points. */
static inline size_t point_function_bytes(int points) {
    return sizeof(point_function) + (size_t)points * sizeof(function_point);
}

/* An entry is the double sum over the points of two functions, and not finite if two of those coincide. */
extern const basis_operations point_basis;
extern const struct sample_operations point_samples;

typedef struct point_loops {
    double complex (*entry)(double complex k, double complex inverse_k2, const point_function *test,
                            const point_function *source);
} point_loops;

SIMD_DECLARE(point_loops);

#endif
