/* The BLAS and LAPACK routines that c_core calls. Matrices are column-major, and each character argument has
   a hidden length at the end. */
#ifndef BASE_LAPACK_H
#define BASE_LAPACK_H

#include <stddef.h>

void dgemm_(const char *trans_a, const char *trans_b, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
            const double *beta, double *c, const int *ldc, size_t, size_t);
void dgeqrf_(const int *m, const int *n, double *a, const int *lda, double *tau, double *work,
             const int *lwork, int *info);
void dorgqr_(const int *m, const int *n, const int *k, double *a, const int *lda, const double *tau,
             double *work, const int *lwork, int *info);
void dgesvd_(const char *job_u, const char *job_vt, const int *m, const int *n, double *a, const int *lda,
             double *s, double *u, const int *ldu, double *vt, const int *ldvt, double *work,
             const int *lwork, int *info, size_t, size_t);

/* c (m by n) = alpha op(a) op(b) + beta c, where `trans` is "NN", "NT", "TN" or "TT". */
static inline void matrix_product(const char trans[2], int m, int n, int k, double alpha, const double *a,
                                  int lda, const double *b, int ldb, double beta, double *c, int ldc) {
    dgemm_(trans, trans + 1, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc, 1, 1);
}

#endif
