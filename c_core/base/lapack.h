/* The BLAS and LAPACK routines that c_core calls. Matrices are column-major, and each character argument has
   a hidden length at the end. */
#ifndef BASE_LAPACK_H
#define BASE_LAPACK_H

#include <stddef.h>

typedef void gemm_routine(const char *trans_a, const char *trans_b, const int *m, const int *n, const int *k,
                          const void *alpha, const void *a, const int *lda, const void *b, const int *ldb,
                          const void *beta, void *c, const int *ldc, size_t, size_t);
typedef void geqrf_routine(const int *m, const int *n, void *a, const int *lda, void *tau, void *work,
                           const int *lwork, int *info);
typedef void orgqr_routine(const int *m, const int *n, const int *k, void *a, const int *lda, const void *tau,
                           void *work, const int *lwork, int *info);
gemm_routine dgemm_, cgemm_, zgemm_;
geqrf_routine dgeqrf_, zgeqrf_;
orgqr_routine dorgqr_, zungqr_;

void dsyrk_(const char *triangle, const char *trans, const int *n, const int *k, const double *alpha,
            const double *a, const int *lda, const double *beta, double *c, const int *ldc, size_t, size_t);
void dsyev_(const char *job, const char *triangle, const int *n, double *a, const int *lda, double *values,
            double *work, const int *lwork, int *info, size_t, size_t);
void dgesvd_(const char *job_u, const char *job_vt, const int *m, const int *n, double *a, const int *lda,
             double *values, double *u, const int *ldu, double *vt, const int *ldvt, double *work,
             const int *lwork, int *info, size_t, size_t);
void zgesvd_(const char *job_u, const char *job_vt, const int *m, const int *n, void *a, const int *lda,
             double *values, void *u, const int *ldu, void *vt, const int *ldvt, void *work, const int *lwork,
             double *real_work, int *info, size_t, size_t);

/* c (m by n) = alpha op(a) op(b) + beta c, where `trans` is "NN", "NT", "TN" or "TT". */
static inline void matrix_product(const char trans[2], int m, int n, int k, double alpha, const double *a,
                                  int lda, const double *b, int ldb, double beta, double *c, int ldc) {
    dgemm_(trans, trans + 1, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc, 1, 1);
}

#endif
