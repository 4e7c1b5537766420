/* Choosing rows of the matrix. */
#include "sum/setting.h"

#include <string.h>

acefmm_status sample_share(team *t, pool *owner, const double *mine, sample *taken) {
    parcel all = {0};
    TRY(team_gather_items(t, owner, mine, (size_t)taken->own, 3 * sizeof *mine, &all));
    taken->positions = all.items;
    taken->count = (int)all.count;
    taken->first = (int)all.first[t->rank];
    return ACEFMM_SUCCESS;
}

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
    return sample_share(t, owner, mine, taken);
}
