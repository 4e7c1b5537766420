#include "solve/algebra.h"

#include <string.h>

typedef void gemv_routine(const char *trans, const int *m, const int *n, const void *alpha, const void *a,
                          const int *lda, const void *x, const int *x_step, const void *beta, void *y,
                          const int *y_step, size_t);
gemv_routine cgemv_, zgemv_;
void ztrsm_(const char *side, const char *triangle, const char *trans, const char *diagonal, const int *m,
            const int *n, const double complex *alpha, const double complex *a, const int *lda,
            double complex *b, const int *ldb, size_t, size_t, size_t, size_t);
double dznrm2_(const int *n, const double complex *x, const int *step);

static const int unit_step = 1;

void complex_store(precision p, void *to, double factor, const double complex *from, size_t count) {
    for (size_t i = 0; i < 2 * count; i++) real_set(p, to, i, factor * ((const double *)from)[i]);
}

void complex_load(precision p, double complex *to, double factor, const void *from, size_t count) {
    for (size_t i = 0; i < 2 * count; i++) ((double *)to)[i] = factor * real_get(p, from, i);
}

void complex_copy(precision p, int rows, int columns, void *to, size_t to_leading, const void *from,
                  size_t from_leading) {
    for (int j = 0; j < columns; j++)
        memcpy(complex_at(p, to, j * to_leading), complex_at(p, from, j * from_leading),
               rows * complex_bytes(p));
}

void complex_identity(precision p, int rows, int columns, void *a) {
    memset(a, 0, (size_t)rows * columns * complex_bytes(p));
    for (int j = 0; j < columns; j++) complex_set(p, a, j + (size_t)j * rows, 1);
}

void complex_product(precision p, const char trans[2], int m, int n, int k, double alpha, const void *a,
                     int lda, const void *b, int ldb, double beta, void *c, int ldc) {
    if (m == 0 || n == 0) return;
    const float complex narrow[2] = {(float)alpha, (float)beta};
    const double complex wide[2] = {alpha, beta};
    const void *factors = p == SINGLE ? (const void *)narrow : wide;
    const void *c_factor = complex_at(p, factors, 1);
    if (n == 1 && k > 0 && trans[1] == 'N') {
        const bool plain = trans[0] == 'N';
        (p == SINGLE ? cgemv_ : zgemv_)(trans, plain ? &m : &k, plain ? &k : &m, factors, a, &lda, b,
                                        &unit_step, c_factor, c, &unit_step, 1);
    } else {
        (p == SINGLE ? cgemm_ : zgemm_)(trans, trans + 1, &m, &n, &k, factors, a, &lda, b, &ldb, c_factor, c,
                                        &ldc, 1, 1);
    }
}

void triangle_divide(const char *side, int m, int n, const double complex *u, int ldu, double complex *b,
                     int ldb) {
    const double complex one = 1;
    ztrsm_(side, "U", "N", "N", &m, &n, &one, u, &ldu, b, &ldb, 1, 1, 1, 1);
}

double complex_norm(int count, const double complex *x) {
    return dznrm2_(&count, x, &unit_step);
}
