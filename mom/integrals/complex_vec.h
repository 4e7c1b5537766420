/* Complex arithmetic on `vec`, and its passage from and to arrays of doubles. For *.simd.c files. */
#ifndef INTEGRALS_COMPLEX_VEC_H
#define INTEGRALS_COMPLEX_VEC_H

#include "base/simd_math.h"

typedef struct cvec {
    vec re, im;
} cvec;

INLINE cvec cvec_all(double complex z) {
    return (cvec){vec_all((real)creal(z)), vec_all((real)cimag(z))};
}

INLINE cvec cvec_scale(cvec a, vec factor) {
    return (cvec){a.re * factor, a.im * factor};
}

INLINE cvec cvec_add(cvec a, cvec b) {
    return (cvec){a.re + b.re, a.im + b.im};
}

INLINE cvec cvec_subtract(cvec a, cvec b) {
    return (cvec){a.re - b.re, a.im - b.im};
}

/* sum + a factor */
INLINE cvec cvec_add_scaled(cvec sum, cvec a, vec factor) {
    return (cvec){sum.re + a.re * factor, sum.im + a.im * factor};
}

INLINE cvec cvec_multiply(cvec a, cvec b) {
    return (cvec){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* sum + a b */
INLINE cvec cvec_add_product(cvec sum, cvec a, cvec b) {
    return (cvec){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

/* a . x in the plane */
INLINE cvec cvec_dot2(const cvec a[2], const vec x[2]) {
    return cvec_add_scaled(cvec_scale(a[0], x[0]), a[1], x[1]);
}

/* z^ . (a x x) */
INLINE cvec cvec_cross2(const cvec a[2], const vec x[2]) {
    return cvec_add_scaled(cvec_scale(a[0], x[1]), a[1], -x[0]);
}

/* exp(exponent length), where `lossy` says that the exponent has a real part. */
INLINE cvec cvec_wave(cvec exponent, vec length, bool lossy) {
    cvec wave;
    vec_sincos(exponent.im * length, &wave.im, &wave.re);
    return lossy ? cvec_scale(wave, vec_exp(exponent.re * length)) : wave;
}

INLINE vec vec_dot3(const vec a[3], const vec b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

INLINE void vec_cross3(const vec a[3], const vec b[3], vec product[3]) {
    UNROLL for (int i = 0; i < 3; i++) {
        product[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
    }
}

/* from - origin, rounded after the subtraction. */
INLINE vec vec_load_offset(const double *from, double origin) {
    typedef double wide __attribute__((vector_size(LANES * sizeof(double))));
    wide loaded;
    memcpy(&loaded, from, sizeof loaded);
    return __builtin_convertvector(loaded - origin, vec);
}

INLINE vec vec_load_doubles(const double *from) {
    return vec_load_offset(from, 0);
}

INLINE void cvec_store(double complex *to, cvec a) {
    real parts[2][LANES], mixed[2 * LANES];
    vec_store(parts[0], a.re);
    vec_store(parts[1], a.im);
    _Pragma("omp simd") for (size_t i = 0; i < LANES; i++) {
        mixed[2 * i] = parts[0][i];
        mixed[2 * i + 1] = parts[1][i];
    }
    _Pragma("omp simd") for (int i = 0; i < 2 * LANES; i++)((double *)to)[i] = mixed[i];
}

#endif
