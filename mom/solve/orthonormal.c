/* A pass is classical block Gram-Schmidt and a Cholesky factor from one reduction. For new columns W,

       P = V^H W,   R^H R = W^H W - P^H P,   W := (W - V P) R^-1.

   Cancellation spoils R, so passes repeat until one begins with nearly orthonormal columns; two are usual.
   W = V P + W R holds throughout, whatever R is. */
#include "solve/orthonormal.h"

#include "solve/algebra.h"

#include <string.h>

enum { MOST = ORTHONORMAL_MOST_ADDED };

/* The numbers below are chosen, not fitted; tests/solve/gmres.c and sweep.c have dependent columns that try
   them. Two more passes than usual serve such columns. */
enum { MOST_PASSES = 4 };

/* Within this Frobenius distance of the identity, a Gram matrix has a condition of at most 3, so one more
   pass loses nothing. */
static const double nearly_orthonormal = 0.5;

/* Any other is shifted by so many rounding units for each column, to keep it positive definite. If that is
   not enough, the shift grows by the second factor at a time. */
static const double shift_units = 8, shift_growth = 8;

typedef struct extension {
    subspace *v;
    int old, count;         /* columns of V and of W */
    double scales[MOST];    /* W is stored divided by these, which differ from rank to rank */
    double lengths[MOST];   /* of the columns of W */
    double complex *sums;   /* [V W]^H W, with W of unit lengths */
    double complex *update; /* of the same shape */
    double complex factor[MOST * MOST];
} extension;

static double largest_part(const team *t, const double complex *x, local_index rows) {
    double largest = 0;
#pragma omp parallel for simd num_threads(t->threads) reduction(max : largest)
    for (size_t i = 0; i < 2 * (size_t)rows; i++) largest = MAX(fabs(((const double *)x)[i]), largest);
    return largest;
}

static double inverse_or_zero(double x) {
    return x < DBL_MIN ? 0 : 1 / x;
}

static acefmm_status measure(extension *e, const char *what) {
    const int size = e->v->size;
    TRY(subspace_project(e->v, e->count, e->sums));
    for (int j = 0; j < e->count; j++)
        for (int i = 0; i < size; i++)
            e->sums[i + j * size] *= e->scales[j] * (i < e->old ? 1 : e->scales[i - e->old]);
    TRY(team_reduce(e->v->team, REDUCE_SUM, (double *)e->sums, 2 * (size_t)size * e->count));
    for (int j = 0; j < e->count; j++) {
        e->lengths[j] = sqrt(creal(e->sums[e->old + j + j * size]));
        if (!isfinite(e->lengths[j])) return FAIL(ACEFMM_ERROR_ARGUMENT, "%s is not finite", what);
    }
    for (int j = 0; j < e->count; j++)
        for (int i = 0; i < size; i++)
            e->sums[i + j * size] *=
                inverse_or_zero(e->lengths[j]) * (i < e->old ? 1 : inverse_or_zero(e->lengths[i - e->old]));
    return ACEFMM_SUCCESS;
}

/* Sets R, and returns whether W was already so near orthonormal that this pass is the last. */
static bool factorise(extension *e) {
    const int n = e->count, size = e->v->size;
    double complex gram[MOST * MOST];
    complex_copy(DOUBLE, n, n, gram, n, e->sums + e->old, size);
    complex_product(DOUBLE, "CN", n, n, e->old, -1, e->sums, size, e->sums, size, 1, gram, n);
    double deviation = 0;
    for (int j = 0; j < n; j++) {
        if (e->lengths[j] == 0) gram[j + j * n] = 1;
        for (int i = 0; i < n; i++) deviation += squared_modulus(gram[i + j * n] - (i == j));
    }
    const bool last = deviation < square(nearly_orthonormal);
    double shift = last ? 0 : shift_units * n * epsilon_of(e->v->precision);
    for (int failed = 1; failed;) {
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++) e->factor[i + j * n] = i > j ? 0 : gram[i + j * n] + shift * (i == j);
        zpotrf_("U", &n, e->factor, &n, &failed, 1);
        shift = shift_growth * MAX(shift, DBL_EPSILON);
    }
    return last;
}

static acefmm_status subtract(extension *e) {
    const int n = e->count, size = e->v->size;
    for (int j = 0; j < n; j++) {
        double complex *column = e->update + j * size;
        for (int i = 0; i < size; i++) column[i] = i < e->old ? -e->sums[i + j * size] : 0;
        column[e->old + j] = e->scales[j] * inverse_or_zero(e->lengths[j]);
        e->scales[j] = 1;
    }
    triangle_divide("R", size, n, e->factor, n, e->update, size);
    return subspace_transform(e->v, size, e->update, n, n);
}

/* Keeps x = [V W] h true across the pass. */
static void carry(const extension *e, double complex *h, int leading) {
    const int n = e->count;
    double complex weights[MOST * MOST];
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) weights[i + j * n] = e->lengths[i] * h[e->old + i + (size_t)j * leading];
    complex_product(DOUBLE, "NN", e->old, n, n, 1, e->sums, e->v->size, weights, n, 1, h, leading);
    complex_product(DOUBLE, "NN", n, n, n, 1, e->factor, n, weights, n, 0, h + e->old, leading);
}

acefmm_status orthonormal_extend(subspace *v, int count, const double complex *x, const char *what,
                                 double complex *h, int leading) {
    SCRATCH(scratch);
    extension e = {.v = v, .old = v->size, .count = count};
    TRY(subspace_grow(v, count));
    TRY(NEW(&scratch, e.sums, v->size * count));
    TRY(NEW(&scratch, e.update, v->size * count));
    for (int j = 0; j < count; j++) {
        const double complex *column = x + (size_t)j * v->rows;
        e.scales[j] = largest_part(v->team, column, v->rows);
        subspace_write(v, e.old + j, inverse_or_zero(e.scales[j]), column);
        memset(h + (size_t)j * leading, 0, v->size * sizeof *h);
        h[e.old + j + (size_t)j * leading] = 1;
    }
    bool done = false;
    for (int pass = 0; pass < MOST_PASSES && !done; pass++) {
        TRY(measure(&e, what));
        done = factorise(&e);
        TRY(subtract(&e));
        carry(&e, h, leading);
    }
    return ACEFMM_SUCCESS;
}
