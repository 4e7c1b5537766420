/* Dense complex matrices, column-major, in either precision. Each character argument of BLAS and LAPACK has a
   hidden length at the end. */
#ifndef SOLVE_ALGEBRA_H
#define SOLVE_ALGEBRA_H

#include "base/lapack.h"
#include "base/numbers.h"

#include <float.h>

static inline size_t complex_bytes(precision p) {
    return 2 * real_bytes(p);
}

static inline void *complex_at(precision p, const void *array, size_t i) {
    return real_at(p, array, 2 * i);
}

static inline double complex complex_get(precision p, const void *array, size_t i) {
    return CMPLX(real_get(p, array, 2 * i), real_get(p, array, 2 * i + 1));
}

static inline void complex_set(precision p, void *array, size_t i, double complex value) {
    real_set(p, array, 2 * i, creal(value));
    real_set(p, array, 2 * i + 1, cimag(value));
}

static inline double epsilon_of(precision p) {
    return p == SINGLE ? FLT_EPSILON : DBL_EPSILON;
}

/* to[i] = factor from[i] for i < count. */
void complex_store(precision p, void *to, double factor, const double complex *from, size_t count);
void complex_load(precision p, double complex *to, double factor, const void *from, size_t count);

/* Copies `rows` by `columns` entries between matrices whose columns are `to_leading` and `from_leading`
 * apart. */
void complex_copy(precision p, int rows, int columns, void *to, size_t to_leading, const void *from,
                  size_t from_leading);

/* Ones on the diagonal of a matrix with no gaps and no more columns than rows, and zeros elsewhere. */
void complex_identity(precision p, int rows, int columns, void *a);

/* c (m by n) = alpha op(a) op(b) + beta c, where `trans` is two of N, T and C. */
void complex_product(precision p, const char trans[2], int m, int n, int k, double alpha, const void *a,
                     int lda, const void *b, int ldb, double beta, void *c, int ldc);

/* b (m by n) = u^-1 b for `side` "L", or b u^-1 for "R", where u is upper triangular. */
void triangle_divide(const char *side, int m, int n, const double complex *u, int ldu, double complex *b,
                     int ldb);

double complex_norm(int count, const double complex *x);

void zpotrf_(const char *triangle, const int *n, double complex *a, const int *lda, int *info, size_t);
void zgeqr2_(const int *m, const int *n, double complex *a, const int *lda, double complex *tau,
             double complex *work, int *info);
void zunm2r_(const char *side, const char *trans, const int *m, const int *n, const int *k, double complex *a,
             const int *lda, const double complex *tau, double complex *c, const int *ldc,
             double complex *work, int *info, size_t, size_t);
void zheev_(const char *job, const char *triangle, const int *n, double complex *a, const int *lda,
            double *values, double complex *work, const int *lwork, double *real_work, int *info, size_t,
            size_t);
void zgetrf_(const int *m, const int *n, void *a, const int *lda, int *pivots, int *info);
void cgetrf_(const int *m, const int *n, void *a, const int *lda, int *pivots, int *info);
void zgetrs_(const char *trans, const int *n, const int *columns, const void *a, const int *lda,
             const int *pivots, void *b, const int *ldb, int *info, size_t);
void cgetrs_(const char *trans, const int *n, const int *columns, const void *a, const int *lda,
             const int *pivots, void *b, const int *ldb, int *info, size_t);

#endif
