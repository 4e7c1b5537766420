/* Small sets of neighbouring functions. The cores of a rank's patches divide its own functions among them;
   around its core a patch may have a rim, which overlaps other patches and may hold ghosts. */
#ifndef SOLVE_PATCHES_H
#define SOLVE_PATCHES_H

#include "system/entries.h"

typedef struct patch {
    size_t first;    /* in patch_set.members */
    int count, core; /* the core comes first; it and the rim each ascend */
} patch;

typedef struct patch_set {
    local_index count;
    patch *patches;
    local_index *members; /* numbered as by the reader of entries */
    float *depths; /* of each member in its rim: 0 in the core, 1 at its outer edge; null with no rims */
    size_t member_count;
    int most_members, most_core;
} patch_set;

/* Patches that a thread takes at a time in set-up, where each is much work. Chosen, not fitted. */
enum { PATCH_CHUNK = 4 };

typedef struct patch_shape {
    int core;         /* at most, and at least half of it if there are enough functions */
    int members;      /* at most; the nearest are kept */
    double rim_scale; /* the rim is the balls that meet those of the core when all are scaled by this */
} patch_shape;

/* The clusters of a reader of SCOPE_OWNED, cut into patches of at most `core`, with no rims. */
acefmm_status patches_of_clusters(pool *owner, const entry_reader *own, int core, patch_set *set);

/* Compact cores from the first `owned` balls, with rims from all `count`. */
acefmm_status patches_with_rims(pool *owner, int threads, const ball *balls, local_index owned,
                                local_index count, patch_shape shape, patch_set *set);

#endif
