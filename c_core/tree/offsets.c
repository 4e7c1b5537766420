#include "tree/offsets.h"

#include <stdlib.h>
#include <string.h>

static local_index *table_place(const offset_set *set, const int64_t step[3]) {
    const uint64_t mixed = (uint64_t)step[0] * UINT64_C(0x9e3779b97f4a7c15) +
                           (uint64_t)step[1] * UINT64_C(0xbf58476d1ce4e5b9) +
                           (uint64_t)step[2] * UINT64_C(0x94d049bb133111eb);
    for (size_t place = mixed >> 32;; place++) {
        local_index *entry = &set->table[place & (set->table_size - 1)];
        if (*entry == 0 || memcmp(set->offsets[*entry - 1].step, step, sizeof set->offsets->step) == 0)
            return entry;
    }
}

static acefmm_status make_room(offset_set *set, pool *owner) {
    /* Room for the 316 offsets of a full level, in a table so sparse that a search seldom takes a second
     * step. */
    enum { FIRST_CAPACITY = 512, SPARSENESS = 8 };
    TRY(GROW(owner, set->offsets, set->capacity, MAX(FIRST_CAPACITY, set->count + 1)));
    pool_drop(owner, set->table);
    set->table_size = SPARSENESS * set->capacity;
    TRY(NEW(owner, set->table, set->table_size));
    for (local_index i = 0; i < set->count; i++) *table_place(set, set->offsets[i].step) = i + 1;
    return ACEFMM_SUCCESS;
}

acefmm_status offset_set_add(offset_set *set, pool *owner, const int64_t step[3], double pairs,
                             local_index *number) {
    if ((size_t)set->count == set->capacity) TRY(make_room(set, owner));
    local_index *entry = table_place(set, step);
    if (*entry == 0) {
        set->offsets[set->count] = (box_offset){{step[0], step[1], step[2]}, 0};
        *entry = ++set->count;
    }
    *number = *entry - 1;
    set->offsets[*number].pairs += pairs;
    return ACEFMM_SUCCESS;
}

acefmm_status offset_set_mirror(const offset_set *set, pool *octant_owner, offset_set *octant, pool *owner,
                                local_index **codes) {
    TRY(NEW(owner, *codes, set->count));
    for (local_index o = 0; o < set->count; o++) {
        const int64_t *step = set->offsets[o].step;
        local_index number = 0;
        TRY(offset_set_add(octant, octant_owner, (int64_t[]){llabs(step[0]), llabs(step[1]), llabs(step[2])},
                           0, &number));
        (*codes)[o] = number * MIRRORS + ((step[0] < 0) | (step[1] < 0) << 1 | (step[2] < 0) << 2);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status offset_set_steps(const offset_set *set, pool *owner, int64_t **steps) {
    TRY(NEW(owner, *steps, 3 * set->count));
    for (size_t i = 0; i < (size_t)set->count; i++)
        memcpy(*steps + 3 * i, set->offsets[i].step, sizeof set->offsets->step);
    return ACEFMM_SUCCESS;
}

static int compare_offsets(const void *a, const void *b) {
    const int64_t *x = ((const box_offset *)a)->step, *y = ((const box_offset *)b)->step;
    for (int axis = 0; axis < 3; axis++)
        if (x[axis] != y[axis]) return x[axis] < y[axis] ? -1 : 1;
    return 0;
}

acefmm_status offset_set_merge(team *t, pool *owner, const offset_set *mine, offset_set *all) {
    SCRATCH(scratch);
    parcel gathered = {0};
    TRY(team_gather_items(t, &scratch, mine->offsets, (size_t)mine->count, sizeof(box_offset), &gathered));
    qsort(gathered.items, gathered.count, sizeof(box_offset), compare_offsets);
    *all = (offset_set){0};
    const box_offset *offsets = gathered.items;
    local_index number = 0;
    for (size_t i = 0; i < gathered.count; i++)
        TRY(offset_set_add(all, owner, offsets[i].step, offsets[i].pairs, &number));
    return ACEFMM_SUCCESS;
}
