/* A tile goes through its samples one at a time, so that its mirrored translators and the sources that
   neighbouring targets have in common stay in the first cache. */
#include "engine/scheme/plane_wave/m2l.h"

#include "engine/scheme/plane_wave/design.h"
#include "mlfma/translator.h"

#include <omp.h>
#include <string.h>

/* One sample of so many targets on a surface, their sources and their translators about fills a first cache
   of 32 kB. So many samples make a task, which leaves the few boxes of a top level enough tasks for all
   threads. Costs (docs/tuning.md). */
enum { TILE_TARGETS = 128, TILE_SAMPLES = 64 };

/* Consecutive targets, which one thread takes through some samples. */
typedef struct wave_tile {
    local_index first_couple, couples, targets;
    size_t pairs;
    size_t first_code, first_source;
    int codes, sources;
    index_range samples;
} wave_tile;

struct wave_schedule {
    const wave_loops *loops;
    precision precision;
    int fields; /* of one vector */
    size_t place_bytes;
    translator_table table;
    wave_tile *tiles;
    local_index tile_count;
    local_index *codes;   /* the translators of each tile, for wave_loops.mirror */
    local_index *sources; /* the places that each tile reads */
    wave_couple *couples; /* and one more, to end the last list */
    wave_source *lists;
};

typedef struct scheduler {
    const level_setup *level;
    wave_schedule *made;
    local_index *code_of;   /* each offset's translator and mirror */
    local_index *slot_of;   /* its place among the current tile's codes, if the code there agrees */
    local_index *last_tile; /* that read each box, by its first couple, plus one */
    size_t *listed_at;      /* the latest entry of each box in the lists, plus one */
    bool *wanted;           /* samples */
    local_index couples;
    size_t listed, code_count, code_capacity, source_count, source_capacity, tile_capacity;
} scheduler;

/* Among the tile's mirrored translators, which follow the one of zeros. */
static local_index translator_for(scheduler *c, local_index offset, wave_tile *tile) {
    local_index *slot = &c->slot_of[offset], *codes = c->made->codes;
    if (*slot >= tile->codes || codes[tile->first_code + (size_t)*slot] != c->code_of[offset]) {
        *slot = tile->codes++;
        codes[c->code_count++] = c->code_of[offset];
    }
    return (1 + *slot) * SAMPLE_REALS;
}

/* The target begins a couple, or is the second of the latest. */
static acefmm_status add_target(scheduler *c, local_index n, bool is_second, wave_tile *tile) {
    wave_schedule *w = c->made;
    const tree_level *here = c->level->tree;
    const m2l_target *target = &c->level->targets[n];
    const size_t count = here->far_first[n + 1] - here->far_first[n];
    TRY(GROW(c->level->owner, w->codes, c->code_capacity, c->code_count + count));
    TRY(GROW(c->level->owner, w->sources, c->source_capacity, c->source_count + count));
    c->couples += !is_second;
    tile->couples += !is_second;
    wave_couple *couple = &w->couples[c->couples - 1];
    couple->places[is_second] = couple->places[1] = target->incoming;
    for (const far_pair *far = here->far + here->far_first[n]; far < here->far + here->far_first[n + 1];
         far++) {
        if (c->last_tile[far->source] != tile->first_couple + 1) {
            c->last_tile[far->source] = tile->first_couple + 1;
            w->sources[c->source_count++] = target->sources[far->source];
            tile->sources++;
        }
        if (c->listed_at[far->source] <= couple->first) {
            w->lists[c->listed++] = (wave_source){.place = target->sources[far->source]};
            c->listed_at[far->source] = c->listed;
        }
        w->lists[c->listed_at[far->source] - 1].translators[is_second] = translator_for(c, far->offset, tile);
    }
    couple[1].first = c->listed;
    tile->pairs += count;
    tile->targets++;
    return ACEFMM_SUCCESS;
}

static acefmm_status add_tile(scheduler *c, wave_tile tile) {
    wave_schedule *w = c->made;
    const index_range all = tile.samples;
    for (int first = all.first; tile.targets > 0 && first < all.end; first += TILE_SAMPLES) {
        tile.samples = (index_range){first, MIN(all.end, first + TILE_SAMPLES)};
        TRY(GROW(c->level->owner, w->tiles, c->tile_capacity, w->tile_count + 1));
        w->tiles[w->tile_count++] = tile;
        for (int sample = first; sample < tile.samples.end; sample++) c->wanted[sample] = true;
    }
    return ACEFMM_SUCCESS;
}

/* A shared box has its own range of samples, and so its own tile. */
static acefmm_status make_tiles(scheduler *c) {
    const level_setup *level = c->level;
    const size_t *far_first = level->tree->far_first;
    for (local_index n = 0; n < level->target_count;) {
        const m2l_target *first = &level->targets[n];
        wave_tile tile = {.first_couple = c->couples,
                          .first_code = c->code_count,
                          .first_source = c->source_count,
                          .samples = first->places};
        for (const box *lone = NULL; n < level->target_count && level->targets[n].sources == first->sources &&
                                     tile.targets < TILE_TARGETS;
             n++) {
            if (range_is_empty(tile.samples) || far_first[n] == far_first[n + 1]) continue;
            const box *b = &level->tree->boxes[level->tree->own_first + n];
            const bool is_second = lone && lone->parent == b->parent;
            TRY(add_target(c, n, is_second, &tile));
            lone = is_second ? NULL : b;
        }
        TRY(add_tile(c, tile));
    }
    return ACEFMM_SUCCESS;
}

/* The lists were made with room for targets that share no source. */
static acefmm_status keep_lists(const scheduler *c) {
    wave_source *kept = NULL;
    TRY(NEW(c->level->owner, kept, c->listed));
    c->made->lists = memcpy(kept, c->made->lists, c->listed * sizeof *kept);
    return ACEFMM_SUCCESS;
}

/* A complex multiply-add is 8 flops. A tile reads its targets and about as many sources, and writes the
 * targets. */
static void count_work(const wave_schedule *w, level_operators *operators) {
    for (const wave_tile *tile = w->tiles; tile < w->tiles + w->tile_count; tile++) {
        const wave_couple *couples = w->couples + tile->first_couple;
        const double samples = tile->samples.end - tile->samples.first;
        operators->m2l_flops += 8 * IMAGES * (double)tile->pairs * samples * w->fields;
        operators->m2l_bytes +=
            3 * samples * tile->targets * (double)w->place_bytes +
            (double)((couples[tile->couples].first - couples->first) * sizeof(wave_source));
        operators->thread_bytes =
            MAX(operators->thread_bytes, (tile->codes + (size_t)1) * SAMPLE_REALS * real_bytes(w->precision));
    }
}

acefmm_status wave_schedule_create(const level_setup *level, const wave_format *format, wave_schedule **made,
                                   level_operators *operators) {
    SCRATCH(scratch);
    const tree_level *here = level->tree;
    TRY(NEW(level->owner, *made, 1));
    wave_schedule *w = *made;
    *w = (wave_schedule){.loops = SIMD_SELECT(wave_loops, level->precision),
                         .precision = level->precision,
                         .fields = pattern_fields(level->request),
                         .place_bytes = level->shape.place_bytes};
    scheduler c = {.level = level, .made = w};
    offset_set mirrored = {0};
    TRY(offset_set_mirror(&here->offsets, &scratch, &mirrored, &scratch, &c.code_of));
    TRY(NEW(&scratch, c.slot_of, here->offsets.count));
    TRY(NEW(&scratch, c.last_tile, here->count));
    TRY(NEW(&scratch, c.wanted, level->shape.places));
    TRY(NEW(&scratch, c.listed_at, here->count));
    TRY(NEW(&scratch, w->lists, here->far_first[level->target_count]));
    TRY(NEW(level->owner, w->couples, level->target_count + 1));
    TRY(make_tiles(&c));
    TRY(keep_lists(&c));
    count_work(w, operators);
    if (w->tile_count == 0) return ACEFMM_SUCCESS;
    int64_t *steps = NULL;
    TRY(offset_set_steps(&mirrored, &scratch, &steps));
    return translator_table_create(level->owner, level->team->threads, format,
                                   level->design->settings[TRUNCATION], steps, mirrored.count, c.wanted,
                                   &w->table);
}

static void run_tile(const wave_schedule *w, const m2l_pass *pass, const wave_tile *tile, void *translators) {
    wave_m2l job = {.translators = translators,
                    .fields = w->fields * pass->vectors,
                    .couple_count = tile->couples,
                    .source_count = tile->sources,
                    .couples = w->couples + tile->first_couple,
                    .lists = w->lists,
                    .sources = w->sources + tile->first_source};
    memset(translators, 0, SAMPLE_REALS * real_bytes(w->precision));
    for (int sample = tile->samples.first; sample < tile->samples.end; sample++) {
        const size_t row = (size_t)w->table.rows[sample] * (size_t)w->table.count;
        w->loops->mirror(sample_at(w->precision, translators, 1),
                         sample_at(w->precision, w->table.values, row), w->codes + tile->first_code,
                         tile->codes);
        job.outgoing = place_in(pass->outgoing, w->place_bytes, sample, pass->vectors);
        job.incoming = place_in(pass->incoming, w->place_bytes, sample, pass->vectors);
        job.is_last = sample + 1 == tile->samples.end;
        w->loops->m2l(&job);
    }
}

void wave_schedule_run(const wave_schedule *w, const m2l_pass *pass) {
#pragma omp parallel for num_threads(pass->threads) schedule(dynamic)
    for (local_index i = 0; i < w->tile_count; i++)
        run_tile(w, pass, &w->tiles[i], pass->thread_work[omp_get_thread_num()]);
}
