#include "ace/low_rank.h"

#include "base/lapack.h"
#include "base/numbers.h"

#include <string.h>

enum {
    BLOCK = 12,
    WIDE_BLOCK = 32,
    LAPACK_COLUMNS = 96,
    SVD_REALS = 5 /* of real workspace for each complex column */
};

static int lapack_work_count(const low_rank *f) {
    return LAPACK_COLUMNS * (MIN(f->rows, f->columns) + LAPACK_COLUMNS) + MAX(f->rows, f->columns);
}

/* The reals in an array of that shape. */
static size_t reals(const low_rank *f, int rows, int columns) {
    return (size_t)f->parts * (size_t)rows * (size_t)columns;
}

acefmm_status low_rank_create(pool *owner, int parts, int rows, int columns, low_rank *made) {
    const int most = MIN(rows, columns);
    *made = (low_rank){.parts = parts, .rows = rows, .columns = columns};
    TRY(NEW(owner, made->matrix, reals(made, rows, columns)));
    TRY(NEW(owner, made->left, reals(made, rows, most)));
    TRY(NEW(owner, made->right, reals(made, columns, most)));
    TRY(NEW(owner, made->values, (1 + SVD_REALS) * most));
    return NEW(owner, made->work, reals(made, most, most) + reals(made, lapack_work_count(made), 1));
}

static double squared_norm(const double *values, size_t count) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < count; i++) sum += square(values[i]);
    return sum;
}

/* c (m by n) = op(a) op(b), or c -= that, for matrices without gaps. `trans` is two of N and C. */
static void product(const low_rank *f, const char trans[2], int m, int n, int k, const double *a,
                    const double *b, bool subtract, double *c) {
    const double alpha[2] = {subtract ? -1 : 1, 0}, beta[2] = {subtract, 0};
    const int lda = trans[0] == 'N' ? m : k, ldb = trans[1] == 'N' ? k : n;
    (f->parts == 1 ? dgemm_ : zgemm_)(trans, trans + 1, &m, &n, &k, alpha, a, &lda, b, &ldb, beta, c, &m, 1,
                                      1);
}

static void orthonormalize(const low_rank *f, double *vectors, int count) {
    const int work_count = lapack_work_count(f);
    double reflectors[2 * WIDE_BLOCK];
    int info = 0;
    (f->parts == 1 ? dgeqrf_ : zgeqrf_)(&f->rows, &count, vectors, &f->rows, reflectors, f->work, &work_count,
                                        &info);
    (f->parts == 1 ? dorgqr_ : zungqr_)(&f->rows, &count, &count, vectors, &f->rows, reflectors, f->work,
                                        &work_count, &info);
}

/* Moves a few more directions from the matrix to the factors. */
static void extract_block(low_rank *f, uint64_t *state) {
    const int count = MIN(f->rank < 2 * BLOCK ? BLOCK : WIDE_BLOCK, MIN(f->rows, f->columns) - f->rank);
    double *left = f->left + reals(f, f->rows, f->rank), *right = f->right + reals(f, f->columns, f->rank);
    for (size_t i = 0; i < reals(f, f->columns, count); i++) right[i] = random_uniform(state) - 0.5;
    product(f, "NN", f->rows, count, f->columns, f->matrix, right, false, left);
    orthonormalize(f, left, count);
    product(f, "CN", f->columns, count, f->rows, f->matrix, left, false, right);
    product(f, "NC", f->rows, f->columns, count, left, right, true, f->matrix);
    f->rank += count;
}

/* Sets the values, and leaves the V^H of right = U diag(values) V^H in `turn`. */
static bool decompose_right(const low_rank *f, double *turn) {
    const int work_count = lapack_work_count(f), one = 1;
    double *work = turn + reals(f, f->rank, f->rank), unused[2];
    int info = 0;
    memcpy(f->matrix, f->right, reals(f, f->columns, f->rank) * sizeof *f->matrix);
    if (f->parts == 1)
        dgesvd_("N", "S", &f->columns, &f->rank, f->matrix, &f->columns, f->values, unused, &one, turn,
                &f->rank, work, &work_count, &info, 1, 1);
    else
        zgesvd_("N", "S", &f->columns, &f->rank, f->matrix, &f->columns, f->values, unused, &one, turn,
                &f->rank, work, &work_count, f->values + f->rank, &info, 1, 1);
    return info == 0;
}

static void rotate(const low_rank *f, double *factor, int length, const double *turn) {
    product(f, "NC", length, f->rank, f->rank, factor, turn, false, f->matrix);
    memcpy(factor, f->matrix, reals(f, length, f->rank) * sizeof *factor);
}

static void trim(low_rank *f, double squared_error) {
    if (!decompose_right(f, f->work)) { /* the factors are still right, only wider */
        for (int r = 0; r < f->rank; r++)
            f->values[r] = sqrt(squared_norm(f->right, reals(f, f->columns, f->rank)));
        return;
    }
    rotate(f, f->left, f->rows, f->work);
    rotate(f, f->right, f->columns, f->work);
    while (f->rank > 0 && f->squared_error + square(f->values[f->rank - 1]) <= squared_error)
        f->squared_error += square(f->values[--f->rank]);
}

void low_rank_factor(low_rank *f, double squared_error) {
    uint64_t state = 1;
    for (f->rank = 0;; extract_block(f, &state)) {
        f->squared_error = squared_norm(f->matrix, reals(f, f->rows, f->columns));
        if (f->rank == MIN(f->rows, f->columns) || f->squared_error <= squared_error / 4) break;
    }
    if (f->rank > 0) trim(f, squared_error);
}
