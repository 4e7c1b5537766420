/* Sampled rows of the matrix. */
#include "sum/setting.h"

#include <stdlib.h>
#include <string.h>

enum { NORM_ROWS = 15, BATCH = 256 };

acefmm_status sample_results(setting *s, pool *owner, const double *centres, span among, int wanted,
                             sample *taken) {
    team *t = &s->team;
    local_index *counts = NULL;
    double *mine = NULL;
    global_index offset = 0, all_results = 0;
    TRY(NEW(owner, counts, t->size));
    TRY(team_gather(t, &among.count, sizeof *counts, counts));
    for (int rank = 0; rank < t->size; all_results += counts[rank++])
        if (rank == t->rank) offset = all_results;
    *taken = (sample){.count = (int)MIN(wanted, all_results)};
    TRY(NEW(owner, mine, 3 * (size_t)taken->count));
    TRY(NEW(owner, taken->index, taken->count));

    uint64_t seed = 0;
    for (int i = 0; i < taken->count; i++) { /* one from each of `count` equal stretches */
        const double stretch = (double)all_results / taken->count;
        const global_index drawn = (global_index)((i + random_uniform(&seed)) * stretch);
        const global_index index = MIN(drawn, all_results - 1) - offset;
        if (index < 0 || index >= among.count) continue;
        memcpy(mine + 3 * taken->own, centres + 3 * (among.first + index), 3 * sizeof *mine);
        taken->index[taken->own++] = (local_index)index;
    }
    parcel all = {0};
    TRY(team_gather_items(t, owner, mine, (size_t)taken->own, 3 * sizeof *mine, &all));
    taken->positions = all.items;
    taken->first = (int)all.first[t->rank];
    return ACEFMM_SUCCESS;
}

/* The mean square of so many derivatives along random directions, from the last two rungs that they need. */
static double squared_derivative(int derivatives, double r, double complex lower, double complex upper) {
    if (derivatives == 0) return squared_modulus(upper);
    if (derivatives == 2) return (2 * squared_modulus(lower) + squared_modulus(lower + r * r * upper)) / 9;
    return r * r * (6 * squared_modulus(lower) + squared_modulus(3 * lower + r * r * upper)) / 27;
}

typedef struct matrix {
    const radial *kernel;
    int derivatives; /* 0, 2 or 3 */
    const double *centres;
} matrix;

/* Over this rank's sources. */
static double squared_row_norm(const setting *s, const matrix *m, const double at[3]) {
    double sum = 0, distances[BATCH], r[3];
    double complex lower[BATCH] = {0}, upper[BATCH];
    for (local_index first = 0; first < s->sources; first += BATCH) {
        const size_t count = (size_t)MIN(BATCH, s->sources - first);
        for (size_t j = 0; j < count; j++) {
            subtract3(at, m->centres + 3 * ((size_t)first + j), r);
            distances[j] = norm3(r);
        }
        if (m->derivatives > 0) radial_values(m->kernel, m->derivatives - 1, count, distances, lower);
        radial_values(m->kernel, m->derivatives, count, distances, upper);
        for (size_t j = 0; j < count; j++)
            sum += squared_derivative(m->derivatives, distances[j], lower[j], upper[j]);
    }
    return isfinite(sum) ? sum : 0;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Collective. The norm that a `share` of the rows stay under; infinite if there are none. */
static acefmm_status rank_norms(setting *s, const matrix *m, span among, double share, double *norm) {
    SCRATCH(scratch);
    sample rows;
    double squares[NORM_ROWS];
    TRY(sample_results(s, &scratch, m->centres, among, NORM_ROWS, &rows));
    *norm = INFINITY;
    if (rows.count == 0) return ACEFMM_SUCCESS;
#pragma omp parallel for num_threads(s->team.threads) if (!m->kernel->function)
    for (int i = 0; i < rows.count; i++) squares[i] = squared_row_norm(s, m, rows.positions + 3 * i);
    TRY(team_reduce(&s->team, REDUCE_SUM, squares, (size_t)rows.count));
    qsort(squares, (size_t)rows.count, sizeof *squares, ascending);
    *norm = sqrt(squares[(int)(share * (rows.count - 1))]);
    return ACEFMM_SUCCESS;
}

acefmm_status measure_row_norms(setting *s, const double *centres) {
    for (int k = 0; k < s->kernel_count && s->all_results > 0; k++)
        TRY(rank_norms(s, &(matrix){&s->kernels[k], 0, centres}, s->results, 0.5, &s->row_norms[k]));
    return ACEFMM_SUCCESS;
}

acefmm_status measure_derivative_norm(setting *s, const double *centres, int kernel, int derivatives,
                                      double *norm) {
    const matrix m = {&s->kernels[kernel], derivatives, centres};
    double at_sources = 0, at_targets = 0;
    TRY(rank_norms(s, &m, (span){0, s->at & ACEFMM_AT_SOURCES ? s->sources : 0}, 0.25, &at_sources));
    TRY(rank_norms(s, &m, (span){s->sources, s->elements - s->sources}, 0.25, &at_targets));
    *norm = fmin(at_sources, at_targets);
    return ACEFMM_SUCCESS;
}
