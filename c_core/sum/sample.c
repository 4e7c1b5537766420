/* Sampled rows of the matrix. */
#include "sum/setting.h"

#include <stdlib.h>
#include <string.h>

enum { NORM_ROWS = 15, BATCH = 256 };

acefmm_status sample_results(setting *s, pool *owner, const double *centres, int wanted, sample *taken) {
    team *t = &s->team;
    local_index *counts = NULL;
    double *mine = NULL;
    *taken = (sample){.count = (int)MIN(wanted, s->all_results)};
    TRY(NEW(owner, counts, t->size));
    TRY(NEW(owner, mine, 3 * (size_t)taken->count));
    TRY(NEW(owner, taken->index, taken->count));
    TRY(team_gather(t, &s->results.count, sizeof *counts, counts));
    global_index offset = 0;
    for (int rank = 0; rank < t->rank; rank++) offset += counts[rank];

    uint64_t seed = 0;
    for (int i = 0; i < taken->count; i++) { /* one from each of `count` equal stretches */
        const double stretch = (double)s->all_results / taken->count;
        const global_index drawn = (global_index)((i + random_uniform(&seed)) * stretch);
        const global_index index = MIN(drawn, s->all_results - 1) - offset;
        if (index < 0 || index >= s->results.count) continue;
        memcpy(mine + 3 * taken->own, centres + 3 * (s->results.first + index), 3 * sizeof *mine);
        taken->index[taken->own++] = (local_index)index;
    }
    parcel all = {0};
    TRY(team_gather_items(t, owner, mine, (size_t)taken->own, 3 * sizeof *mine, &all));
    taken->positions = all.items;
    taken->first = (int)all.first[t->rank];
    return ACEFMM_SUCCESS;
}

/* Over this rank's sources. */
static double squared_row_norm(const setting *s, const radial *kernel, const double *centres,
                               const double at[3]) {
    double sum = 0, distances[BATCH], r[3];
    double complex values[BATCH];
    for (local_index first = 0; first < s->sources; first += BATCH) {
        const int count = MIN(BATCH, s->sources - first);
        for (int j = 0; j < count; j++) {
            subtract3(at, centres + 3 * (size_t)(first + j), r);
            distances[j] = norm3(r);
        }
        radial_values(kernel, 0, (size_t)count, distances, values);
        for (int j = 0; j < count; j++) sum += squared_modulus(values[j]);
    }
    return isfinite(sum) ? sum : 0;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

acefmm_status measure_row_norms(setting *s, const double *centres) {
    SCRATCH(scratch);
    sample rows;
    TRY(sample_results(s, &scratch, centres, NORM_ROWS, &rows));
    for (int k = 0; k < s->kernel_count && rows.count > 0; k++) {
        double squares[NORM_ROWS];
#pragma omp parallel for num_threads(s->team.threads) if (!s->kernels[k].function)
        for (int i = 0; i < rows.count; i++)
            squares[i] = squared_row_norm(s, &s->kernels[k], centres, rows.positions + 3 * i);
        TRY(team_reduce(&s->team, REDUCE_SUM, squares, (size_t)rows.count));
        qsort(squares, (size_t)rows.count, sizeof *squares, ascending);
        s->row_norms[k] = sqrt(squares[(rows.count - 1) / 2]);
    }
    return ACEFMM_SUCCESS;
}
