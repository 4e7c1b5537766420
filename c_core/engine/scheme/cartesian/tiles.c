/* Sorting the far pairs of a Cartesian level by tile, and within a tile by offset. A target takes its offsets
   in one order, whatever the tiles. */
#include "engine/scheme/cartesian/m2l.h"

typedef struct scheduler {
    const level_setup *level;
    cartesian_tiles *made;
    local_index *pairs_of; /* each offset, in the current tile */
    size_t *next_pair;     /* likewise */
    size_t pair_count, batch_count, batch_capacity;
    local_index target_count;
} scheduler;

/* A shared box is translated by the one holder that has its place. */
static size_t far_end(const scheduler *c, local_index n) {
    return c->level->tree->far_first[range_is_empty(c->level->targets[n].places) ? n : n + 1];
}

static acefmm_status add_tile(scheduler *c, local_index first, local_index end) {
    const tree_level *here = c->level->tree;
    cartesian_tiles *made = c->made;
    cartesian_tile tile = {.first_batch = c->batch_count, .first_target = c->target_count};
    for (local_index o = 0; o < here->offsets.count; o++) c->pairs_of[o] = 0;
    for (local_index n = first; n < end; n++)
        for (size_t i = here->far_first[n]; i < far_end(c, n); i++) c->pairs_of[here->far[i].offset]++;
    TRY(GROW(c->level->owner, made->batches, c->batch_capacity,
             c->batch_count + (size_t)here->offsets.count));
    for (local_index o = 0; o < here->offsets.count; o++) {
        if (c->pairs_of[o] > 0)
            made->batches[c->batch_count++] = (offset_batch){c->pair_count, c->pairs_of[o], o};
        c->next_pair[o] = c->pair_count;
        c->pair_count += (size_t)c->pairs_of[o];
    }
    for (local_index n = first; n < end; n++) {
        if (here->far_first[n] == far_end(c, n)) continue;
        const local_index *places = c->level->targets[n].sources;
        for (size_t i = here->far_first[n]; i < far_end(c, n); i++)
            made->pairs[c->next_pair[here->far[i].offset]++] =
                (tile_pair){places[here->far[i].source], tile.targets};
        made->places[tile.first_target + tile.targets++] = c->level->targets[n].incoming;
    }
    tile.end_batch = c->batch_count;
    c->target_count += tile.targets;
    made->most_targets = MAX(made->most_targets, tile.targets);
    if (tile.targets > 0) made->tiles[made->count++] = tile;
    return ACEFMM_SUCCESS;
}

acefmm_status cartesian_tiles_create(const level_setup *level, cartesian_tiles *made) {
    SCRATCH(scratch);
    const tree_level *here = level->tree;
    if (here->offsets.count == 0) return ACEFMM_SUCCESS;
    scheduler c = {.level = level, .made = made};
    const local_index tiles =
        (local_index)round_up((size_t)level->target_count / TILE_ROWS + 1, (size_t)level->team->threads);
    TRY(NEW(&scratch, c.pairs_of, here->offsets.count));
    TRY(NEW(&scratch, c.next_pair, here->offsets.count));
    TRY(NEW(level->owner, made->tiles, tiles));
    TRY(NEW(level->owner, made->places, level->target_count));
    TRY(NEW(level->owner, made->pairs, here->far_first[level->target_count]));
    for (global_index t = 0; t < tiles; t++)
        TRY(add_tile(&c, (local_index)(t * level->target_count / tiles),
                     (local_index)((t + 1) * level->target_count / tiles)));
    return ACEFMM_SUCCESS;
}
