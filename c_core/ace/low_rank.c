#include "ace/low_rank.h"

#include "base/lapack.h"
#include "base/numbers.h"

#include <string.h>

enum { BLOCK = 12, LAPACK_COLUMNS = 96 };

static int lapack_work_count(int size) {
    return LAPACK_COLUMNS * (size + LAPACK_COLUMNS);
}

acefmm_status low_rank_create(pool *owner, int size, low_rank *made) {
    const size_t entries = (size_t)size * (size_t)size;
    *made = (low_rank){.size = size};
    TRY(NEW(owner, made->matrix, entries));
    TRY(NEW(owner, made->left, entries));
    TRY(NEW(owner, made->right, entries));
    return NEW(owner, made->work, entries + (size_t)size + (size_t)lapack_work_count(size));
}

static double squared_norm(const double *values, size_t count) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < count; i++) sum += square(values[i]);
    return sum;
}

/* Moves a few more directions from the matrix to the factors. */
static void extract_block(low_rank *f, uint64_t *state) {
    const int n = f->size, columns = MIN(BLOCK, n - f->rank), work_count = lapack_work_count(n);
    double *left = f->left + (size_t)f->rank * (size_t)n, *right = f->right + (size_t)f->rank * (size_t)n;
    double reflectors[BLOCK];
    int info = 0;
    for (int i = 0; i < n * columns; i++) right[i] = random_uniform(state) - 0.5;
    matrix_product("NN", n, columns, n, 1, f->matrix, n, right, n, 0, left, n);
    dgeqrf_(&n, &columns, left, &n, reflectors, f->work, &work_count, &info);
    dorgqr_(&n, &columns, &columns, left, &n, reflectors, f->work, &work_count, &info);
    matrix_product("TN", n, columns, n, 1, f->matrix, n, left, n, 0, right, n);
    matrix_product("NT", n, n, columns, -1, left, n, right, n, 1, f->matrix, n);
    f->rank += columns;
}

/* factor = factor turn^T, keeping `rank` columns. */
static void rotate(const low_rank *f, double *factor, const double *turn, int rank) {
    matrix_product("NT", f->size, rank, f->rank, 1, factor, f->size, turn, f->rank, 0, f->matrix, f->size);
    memcpy(factor, f->matrix, (size_t)f->size * (size_t)rank * sizeof *factor);
}

/* Drops singular values whose squares sum to `spare` at most. */
static void trim(low_rank *f, double spare) {
    const int n = f->size, work_count = lapack_work_count(n), one = 1;
    double *turn = f->work, *values = turn + (size_t)f->rank * (size_t)f->rank, unused = 0;
    int info = 0, rank = f->rank;
    memcpy(f->matrix, f->right, (size_t)n * (size_t)f->rank * sizeof *f->matrix);
    dgesvd_("N", "S", &n, &f->rank, f->matrix, &n, values, &unused, &one, turn, &f->rank, values + f->rank,
            &work_count, &info, 1, 1);
    if (info != 0) return; /* the factors are still right, only wider */
    while (rank > 0 && square(values[rank - 1]) <= spare) spare -= square(values[--rank]);
    rotate(f, f->left, turn, rank);
    rotate(f, f->right, turn, rank);
    f->rank = rank;
}

void low_rank_factor(low_rank *f, double allowed) {
    const size_t entries = (size_t)f->size * (size_t)f->size;
    uint64_t state = 1;
    double remainder = squared_norm(f->matrix, entries);
    for (f->rank = 0; f->rank < f->size && remainder > square(allowed / 2);) {
        extract_block(f, &state);
        remainder = squared_norm(f->matrix, entries);
    }
    if (f->rank > 0) trim(f, square(allowed) - remainder);
}
