#include "tree/curve.h"

#include <stdlib.h>

static curve_element encode(const cube *root, const double centre[3], double radius, double protrusion) {
    const int level =
        radius > 0 ? MAX(0, MIN(root->depth, ilogb(protrusion * root->size / radius))) : root->depth;
    const double finest = (double)(UINT64_C(1) << MAX_DEPTH), boxes = (double)(UINT64_C(1) << level);
    curve_element element = {.radius = (uint8_t)MIN(255, ceil(256 * boxes * radius / root->size))};
    uint64_t at[3];
    for (int axis = 0; axis < 3; axis++) {
        const double position = (centre[axis] - root->corner[axis]) / root->size;
        at[axis] = (uint64_t)(int64_t)MAX(0, MIN(position * finest, finest - 1));
        element.within[axis] = (uint8_t)((at[axis] << 8 >> (MAX_DEPTH - level)) & 255);
    }
    element.key = morton_encode(at, level);
    return element;
}

static acefmm_status sort_own(curve *c) {
    SCRATCH(scratch);
    curve_element *spare = NULL;
    TRY(NEW(&scratch, spare, c->count));
    curve_sort(c->elements, spare, (size_t)c->count);
    return ACEFMM_SUCCESS;
}

static acefmm_status number_elements(curve *c) {
    const global_index count = c->count;
    TRY(team_gather(c->team, &count, sizeof count, c->offsets + 1));
    for (int r = 0; r < c->team->size; r++) c->offsets[r + 1] += c->offsets[r];
    c->total = c->offsets[c->team->size];

    TRY(NEW(&c->memory, c->sources_before, c->count + 1));
    TRY(NEW(&c->memory, c->targets_before, c->count + 1));
    for (local_index i = 0; i < c->count; i++) {
        c->sources_before[i + 1] = c->sources_before[i] + ((c->elements[i].role & ROLE_SOURCE) != 0);
        c->targets_before[i + 1] = c->targets_before[i] + ((c->elements[i].role & ROLE_TARGET) != 0);
    }
    global_index totals[2] = {c->sources_before[c->count], c->targets_before[c->count]};
    TRY(team_reduce_indices(c->team, REDUCE_SUM, totals, 2));
    c->sources = totals[0];
    c->targets = totals[1];
    return ACEFMM_SUCCESS;
}

acefmm_status curve_split(curve *c, const morton *splitters) {
    SCRATCH(scratch);
    int *ranks = NULL, rank = 0;
    TRY(NEW(&scratch, ranks, c->count));
    for (local_index i = 0; i < c->count; i++) {
        while (rank < c->team->size - 1 && c->elements[i].key >= splitters[rank]) rank++;
        ranks[i] = rank;
    }
    parcel arrived = {0};
    TRY(team_deliver(c->team, &c->memory, c->elements, ranks, (size_t)c->count, sizeof *c->elements,
                     &arrived));
    if (arrived.count > INT32_MAX / 2)
        return FAIL(ACEFMM_ERROR_LIMIT, "%zu elements fall to one rank: use more ranks", arrived.count);
    pool_drop(&c->memory, c->elements);
    pool_drop(&c->memory, c->sources_before);
    pool_drop(&c->memory, c->targets_before);
    c->elements = arrived.items;
    c->count = (local_index)arrived.count;
    TRY(sort_own(c));
    return number_elements(c);
}

typedef struct key_sample {
    morton key;
    double stands_for; /* so many elements */
} key_sample;

static int compare_samples(const void *a, const void *b) {
    const morton x = ((const key_sample *)a)->key, y = ((const key_sample *)b)->key;
    return (x > y) - (x < y);
}

/* Sample sort: the splitters are quantiles of a regular sample of every rank's sorted keys. */
static acefmm_status split_evenly(curve *c) {
    enum { SAMPLES = 64 }; /* which even the shares to 2%; the partition by cost follows */
    SCRATCH(scratch);
    const int ranks = c->team->size;
    key_sample mine[SAMPLES] = {0}, *all = NULL;
    morton *splitters = NULL;
    for (int i = 0; i < SAMPLES && c->count > 0; i++) {
        mine[i].key =
            c->elements[(local_index)((i + (c->team->rank + 0.5) / ranks) * c->count / SAMPLES)].key;
        mine[i].stands_for = (double)c->count / SAMPLES;
    }
    const size_t count = (size_t)ranks * SAMPLES;
    TRY(NEW(&scratch, all, count));
    TRY(NEW(&scratch, splitters, ranks));
    TRY(team_gather(c->team, mine, sizeof mine, all));
    qsort(all, count, sizeof *all, compare_samples);
    double total = 0, passed = 0;
    for (size_t i = 0; i < count; i++) total += all[i].stands_for;
    size_t next = 0;
    for (int r = 0; r < ranks - 1; r++) {
        while (next + 1 < count && passed < total * (r + 1) / ranks) passed += all[next++].stands_for;
        splitters[r] = all[next].key;
    }
    return curve_split(c, splitters);
}

acefmm_status curve_create(team *t, const element_set *elements, const cube *root, double protrusion,
                           curve *c) {
    *c = (curve){.team = t, .root = *root, .count = elements->count};
    TRY(NEW(&c->memory, c->offsets, t->size + 1));
    TRY(NEW(&c->memory, c->elements, c->count));
#pragma omp parallel for num_threads(t->threads)
    for (local_index i = 0; i < c->count; i++) {
        const double radius = elements->radii ? elements->radii[i] : 0;
        c->elements[i] = encode(root, elements->centres + 3 * (size_t)i, radius, protrusion);
        c->elements[i].origin = (address){t->rank, i};
        c->elements[i].role = elements->roles ? elements->roles[i] : ROLE_BOTH;
    }
    TRY(sort_own(c));
    return t->size > 1 ? split_evenly(c) : number_elements(c);
}

acefmm_status curve_census(const curve *c, double boxes[MAX_DEPTH + 1], double elements[MAX_DEPTH + 1]) {
    SCRATCH(scratch);
    const morton last = c->count > 0 ? c->elements[c->count - 1].key : 0;
    morton *lasts = NULL;
    TRY(NEW(&scratch, lasts, c->team->size));
    TRY(team_gather(c->team, &last, sizeof last, lasts));
    for (int level = 0; level <= MAX_DEPTH; level++) boxes[level] = elements[level] = 0;

    const global_index offset = c->offsets[c->team->rank];
    for (local_index i = 0; i < c->count; i++) {
        const morton key = c->elements[i].key;
        elements[morton_level(key)]++;
        if (offset + i == 0) continue;
        const morton before = i > 0 ? c->elements[i - 1].key : lasts[curve_rank_of(c, offset - 1)];
        const morton differences = (key ^ before) >> LEVEL_BITS;
        if (differences != 0) boxes[MAX_DEPTH - morton_top_bit(differences) / 3]++;
    }
    TRY(team_reduce(c->team, REDUCE_SUM, boxes, MAX_DEPTH + 1));
    TRY(team_reduce(c->team, REDUCE_SUM, elements, MAX_DEPTH + 1));
    boxes[0] = 1;
    for (int level = 1; level <= MAX_DEPTH; level++) boxes[level] += boxes[level - 1];
    for (int level = MAX_DEPTH; level > 0; level--) elements[level - 1] += elements[level];
    return ACEFMM_SUCCESS;
}

int curve_rank_of(const curve *c, global_index number) {
    int low = 0, high = c->team->size - 1;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (c->offsets[middle + 1] <= number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int curve_next_holder(const curve *c, span s, int rank) {
    return c->offsets[rank + 1] < s.first + s.count ? curve_rank_of(c, c->offsets[rank + 1]) : -1;
}
