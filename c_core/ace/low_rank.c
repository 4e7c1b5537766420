#include "ace/low_rank.h"

#include "base/lapack.h"
#include "base/numbers.h"

#include <string.h>

enum {
    BLOCK = 12,          /* directions taken at first: the rank of most translations at a loose tolerance */
    WIDE_BLOCK = 32,     /* and later, when larger matrix products pay */
    LAPACK_COLUMNS = 96, /* of workspace, more than the blocks that LAPACK works in */
    SVD_REALS = 5        /* of real workspace for each complex column */
};

/* The range finder goes on until it has left only this share of the squared error, so that the SVD, which
   finds the best rank, can spend the rest. Chosen. */
static const double range_share = 0.25;

static int lapack_work_count(const low_rank *f) {
    return LAPACK_COLUMNS * (f->size + LAPACK_COLUMNS);
}

/* The reals in so many columns. */
static size_t reals(const low_rank *f, int columns) {
    return (size_t)f->parts * (size_t)f->size * (size_t)columns;
}

acefmm_status low_rank_create(pool *owner, int parts, int size, low_rank *made) {
    *made = (low_rank){.parts = parts, .size = size};
    TRY(NEW(owner, made->matrix, reals(made, size)));
    TRY(NEW(owner, made->left, reals(made, size)));
    TRY(NEW(owner, made->right, reals(made, size)));
    TRY(NEW(owner, made->values, (1 + SVD_REALS) * size));
    return NEW(owner, made->work, reals(made, size) + (size_t)(parts * lapack_work_count(made)));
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
    (f->parts == 1 ? dgeqrf_ : zgeqrf_)(&f->size, &count, vectors, &f->size, reflectors, f->work, &work_count,
                                        &info);
    (f->parts == 1 ? dorgqr_ : zungqr_)(&f->size, &count, &count, vectors, &f->size, reflectors, f->work,
                                        &work_count, &info);
}

/* Moves a few more directions from the matrix to the factors. */
static void extract_block(low_rank *f, uint64_t *state) {
    const int count = MIN(f->rank < 2 * BLOCK ? BLOCK : WIDE_BLOCK, f->size - f->rank);
    double *left = f->left + reals(f, f->rank), *right = f->right + reals(f, f->rank);
    for (size_t i = 0; i < reals(f, count); i++) right[i] = random_uniform(state) - 0.5;
    product(f, "NN", f->size, count, f->size, f->matrix, right, false, left);
    orthonormalize(f, left, count);
    product(f, "CN", f->size, count, f->size, f->matrix, left, false, right);
    product(f, "NC", f->size, f->size, count, left, right, true, f->matrix);
    f->rank += count;
}

/* Sets the values, and leaves the V^H of right = U diag(values) V^H in `turn`. */
static bool decompose_right(const low_rank *f, double *turn) {
    const int work_count = lapack_work_count(f), one = 1;
    double *work = turn + reals(f, f->rank), unused[2];
    int info = 0;
    memcpy(f->matrix, f->right, reals(f, f->rank) * sizeof *f->matrix);
    if (f->parts == 1)
        dgesvd_("N", "S", &f->size, &f->rank, f->matrix, &f->size, f->values, unused, &one, turn, &f->rank,
                work, &work_count, &info, 1, 1);
    else
        zgesvd_("N", "S", &f->size, &f->rank, f->matrix, &f->size, f->values, unused, &one, turn, &f->rank,
                work, &work_count, f->values + f->rank, &info, 1, 1);
    return info == 0;
}

static void rotate(const low_rank *f, double *factor, const double *turn) {
    product(f, "NC", f->size, f->rank, f->rank, factor, turn, false, f->matrix);
    memcpy(factor, f->matrix, reals(f, f->rank) * sizeof *factor);
}

static void trim(low_rank *f, double squared_error) {
    if (!decompose_right(f, f->work)) { /* the factors are still right, only wider */
        for (int r = 0; r < f->rank; r++) f->values[r] = sqrt(squared_norm(f->right, reals(f, f->rank)));
        return;
    }
    rotate(f, f->left, f->work);
    rotate(f, f->right, f->work);
    while (f->rank > 0 && f->squared_error + square(f->values[f->rank - 1]) <= squared_error)
        f->squared_error += square(f->values[--f->rank]);
}

void low_rank_factor(low_rank *f, double squared_error) {
    uint64_t state = 1;
    for (f->rank = 0;; extract_block(f, &state)) {
        f->squared_error = squared_norm(f->matrix, reals(f, f->size));
        if (f->rank == f->size || f->squared_error <= range_share * squared_error) break;
    }
    if (f->rank > 0) trim(f, squared_error);
}
