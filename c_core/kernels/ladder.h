/* For *.simd.c files: turns the formula of a kernel under builtin/ into its loop. */
#ifndef KERNELS_LADDER_H
#define KERNELS_LADDER_H

#include "base/simd_math.h"
#include "kernels/radial.h"

/* A kernel in the working precision. */
typedef struct constants {
    real p;           /* the parameter */
    real k, loss;     /* the wavenumber is k - j loss */
    real coincidence; /* squared */
} constants;

INLINE constants constants_of(const radial *kernel) {
    return (constants){(real)kernel->parameter, (real)creal(kernel->k), (real)-cimag(kernel->k),
                       (real)square(kernel->coincidence)};
}

/* Sets the first `rungs` of g, in the rows of climb_function, at r^2 = r2. Lanes with r2 = 0 may get
 * anything.
 */
typedef void rung_formula(const constants *c, vec r2, int rungs, vec *g);

INLINE vec unless_coincident(const constants *c, vec r2, vec value) {
    return (vec)((vec_bits)value & (r2 > c->coincidence));
}

/* r^p from log(r^2), infinite where it overflows. */
INLINE vec power_from_log(real p, vec log_r2) {
    const vec exponent = p / 2 * log_r2;
    return vec_select(exponent < BY_PRECISION(88.0F, 709.0), vec_exp(exponent), vec_all(INFINITY));
}

INLINE void climb_fixed(rung_formula *formula, int parts, const constants *c, const real *squares, int count,
                        int rungs, real *ladder, size_t stride) {
    for (int i = 0; i < count; i += LANES) {
        const vec r2 = vec_load(squares + i);
        vec g[2 * MOST_RUNGS];
        formula(c, r2, rungs, g);
        UNROLL for (int n = 0; n < parts * rungs; n++) {
            vec_store(ladder + n * stride + i, unless_coincident(c, r2, g[n]));
        }
    }
}

INLINE void climb_with(rung_formula *formula, int parts, const radial *kernel, const real *squares, int count,
                       int rungs, real *ladder, size_t stride) {
    const constants c = constants_of(kernel);
    UNROLL for (int fixed = 1; fixed <= MOST_RUNGS; fixed++) {
        if (rungs == fixed) climb_fixed(formula, parts, &c, squares, count, fixed, ladder, stride);
    }
}

/* Defines the climb_function NAME_climb from the rung_formula NAME_rungs. */
#define DEFINE_CLIMB(name, parts)                                                                            \
    static inline void name##_climb(const radial *kernel, const void *squares, int count, int rungs,         \
                                    void *ladder, size_t stride) {                                           \
        climb_with(name##_rungs, parts, kernel, squares, count, rungs, ladder, stride);                      \
    }

#endif
