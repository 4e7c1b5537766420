#include "api/entry_fit.h"

#include <string.h>

/* Terms that differ by less than the error of their integrals count as one. Chosen, not fitted. */
static const double singular_cutoff = 1e-7;

/* A fit is clearly better with this share of another's misfit. Chosen; tests/operator/conventions.c holds the
   cases that it must tell apart. */
static const double better_share = 0.7;

void zgelss_(const int *m, const int *n, const int *columns, double complex *a, const int *lda,
             double complex *b, const int *ldb, double *values, const double *cutoff, int *rank,
             double complex *work, const int *lwork, double *real_work, int *info);

double fit_terms(const equations *q, unsigned used, double complex weights[MOST_TERMS]) {
    const int terms = MOST_TERMS, leading = MOST_EQUATIONS, one = 1, work_size = 2 * MOST_EQUATIONS;
    equations copy = *q;
    double complex work[2 * MOST_EQUATIONS];
    double values[MOST_TERMS], real_work[5 * MOST_TERMS], misfit = 0, size = 0;
    int rank = 0, info = 0;
    for (int term = 0; term < MOST_TERMS; term++)
        if (!(used >> term & 1)) memset(copy.terms[term], 0, sizeof copy.terms[term]);
    zgelss_(&q->count, &terms, &one, copy.terms[0], &leading, copy.entries, &leading, values,
            &singular_cutoff, &rank, work, &work_size, real_work, &info);
    for (int term = 0; term < MOST_TERMS; term++) weights[term] = used >> term & 1 ? copy.entries[term] : 0;
    for (int s = 0; s < q->count; s++) {
        double complex left = q->entries[s];
        for (int term = 0; term < MOST_TERMS; term++) left -= weights[term] * q->terms[term][s];
        misfit = hypot(misfit, cabs(left));
        size = hypot(size, cabs(q->entries[s]));
    }
    return info == 0 && size > 0 ? misfit / size : 1;
}

bool clearly_better(double misfit, double than) {
    return misfit < better_share * than - FIT_INTEGRAL_TOLERANCE;
}

double fit_operators(const equations *q, double complex weights[MOST_TERMS]) {
    static const unsigned choices[] = {1, 2, 4, 1 | 2, 1 | 4, 2 | 4, 1 | 2 | 4};
    double best = INFINITY;
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        double complex next[MOST_TERMS];
        const double misfit = fit_terms(q, choices[i], next);
        if (!clearly_better(misfit, best)) continue;
        best = misfit;
        memcpy(weights, next, sizeof next);
    }
    return best;
}
