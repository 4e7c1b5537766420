/* A set of integer offsets between boxes, numbered as they first appear. A zeroed set is empty. */
#ifndef TREE_OFFSETS_H
#define TREE_OFFSETS_H

#include "base/team.h"

typedef struct box_offset {
    int64_t step[3]; /* target minus source, in boxes */
    double pairs;    /* of elements that interact across it */
} box_offset;

typedef struct offset_set {
    box_offset *offsets;
    local_index count;
    size_t capacity;
    local_index *table; /* open addressing; holds a number plus one */
    size_t table_size;
} offset_set;

/* Finds or adds `step`, and adds to its pairs. */
acefmm_status offset_set_add(offset_set *set, pool *owner, const int64_t step[3], double pairs,
                             local_index *number);

enum { MIRRORS = 8 };

/* Adds to `octant` the mirror image of each offset that has no negative step. Each gets a code: MIRRORS times
   the number of that image, with bit i set if its own step i is negative. */
acefmm_status offset_set_mirror(const offset_set *set, pool *octant_owner, offset_set *octant, pool *owner,
                                local_index **codes);

/* The steps alone, as (count, 3). */
acefmm_status offset_set_steps(const offset_set *set, pool *owner, int64_t **steps);

/* Collective. The offsets of all ranks, in an order that does not depend on the partition. */
acefmm_status offset_set_merge(team *t, pool *owner, const offset_set *mine, offset_set *all);

static inline double offset_squared(const int64_t step[3]) {
    return square((double)step[0]) + square((double)step[1]) + square((double)step[2]);
}

#endif
