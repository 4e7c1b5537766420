/* The translations of a plane-wave level. A tile goes through its samples one at a time, so that its mirrored
   translators and the sources that neighbouring targets have in common stay in the first cache. */
#include "engine/state.h"

#include <omp.h>

enum { TILE_TARGETS = 128, TILE_SAMPLES = 64 };

typedef struct scheduler {
    const tree_level *here;
    const source_places *sources;
    stage *stage;
    pool *owner;
    local_index *code_of;   /* each offset's translator and mirror */
    local_index *slot_of;   /* its place among the current tile's codes, if the code there agrees */
    local_index *last_tile; /* that read each box, by its first target, plus one */
    bool *wanted;           /* samples */
    local_index targets;
    size_t code_count, code_capacity, source_count, source_capacity, tile_capacity;
} scheduler;

static acefmm_status add_target(scheduler *c, local_index n, wave_tile *tile) {
    wave_schedule *w = &c->stage->waves;
    const local_index *places = c->sources->views[node_view(c->stage, n)];
    const size_t count = c->here->far_first[n + 1] - c->here->far_first[n];
    size_t pair = w->pair_first[c->targets];
    TRY(GROW(c->owner, w->codes, c->code_capacity, c->code_count + count));
    TRY(GROW(c->owner, w->sources, c->source_capacity, c->source_count + count));
    for (size_t i = c->here->far_first[n]; i < c->here->far_first[n + 1]; i++) {
        const far_pair far = c->here->far[i];
        if (c->last_tile[far.source] != tile->first_target + 1) {
            c->last_tile[far.source] = tile->first_target + 1;
            w->sources[c->source_count++] = places[far.source];
            tile->sources++;
        }
        local_index *slot = &c->slot_of[far.offset];
        if (*slot >= tile->codes || w->codes[tile->first_code + (size_t)*slot] != c->code_of[far.offset]) {
            *slot = tile->codes++;
            w->codes[c->code_count++] = c->code_of[far.offset];
        }
        w->pairs[pair++] = (wave_pair){places[far.source], *slot};
    }
    w->places[c->targets] = c->stage->nodes[n].incoming;
    w->pair_first[++c->targets] = pair;
    tile->targets++;
    return ACEFMM_SUCCESS;
}

static acefmm_status add_tile(scheduler *c, wave_tile tile) {
    stage *s = c->stage;
    wave_schedule *w = &s->waves;
    const sample_range all = tile.samples;
    for (int first = all.first; tile.targets > 0 && first < all.end; first += TILE_SAMPLES) {
        tile.samples = (sample_range){first, MIN(all.end, first + TILE_SAMPLES)};
        TRY(GROW(c->owner, w->tiles, c->tile_capacity, w->tile_count + 1));
        w->tiles[w->tile_count++] = tile;
        for (int sample = first; sample < tile.samples.end; sample++) c->wanted[sample] = true;
    }
    return ACEFMM_SUCCESS;
}

/* A shared box has its own range of samples, and so its own tile. */
static acefmm_status make_tiles(scheduler *c) {
    const stage *s = c->stage;
    for (local_index n = 0; n < s->node_count;) {
        wave_tile tile = {.first_target = c->targets,
                          .first_code = c->code_count,
                          .first_source = c->source_count,
                          .samples = s->nodes[n].samples};
        const int view = node_view(s, n);
        for (; n < s->node_count && node_view(s, n) == view && tile.targets < TILE_TARGETS; n++)
            if (tile.samples.first < tile.samples.end && c->here->far_first[n] < c->here->far_first[n + 1])
                TRY(add_target(c, n, &tile));
        TRY(add_tile(c, tile));
    }
    return ACEFMM_SUCCESS;
}

static void count_work(const engine *e, stage *s) {
    const wave_schedule *w = &s->waves;
    for (const wave_tile *tile = w->tiles; tile < w->tiles + w->tile_count; tile++) {
        const double pairs =
            (double)(w->pair_first[tile->first_target + tile->targets] - w->pair_first[tile->first_target]);
        const double samples = tile->samples.end - tile->samples.first;
        s->flops[ACEFMM_PHASE_PLANE_WAVES] += 8 * IMAGES * pairs * samples * e->fields;
        s->bytes[ACEFMM_PHASE_PLANE_WAVES] +=
            3 * samples * tile->targets * (double)s->place_bytes + pairs * sizeof(wave_pair);
        s->work_bytes =
            MAX(s->work_bytes, (size_t)tile->codes * SAMPLE_REALS * real_bytes(e->plan.precision));
    }
}

acefmm_status waves_plan(engine *e, const tree_level *here, const wave_format *format,
                         const source_places *sources, stage *s) {
    SCRATCH(scratch);
    wave_schedule *w = &s->waves;
    scheduler c = {.here = here, .sources = sources, .stage = s, .owner = e->owner};
    offset_set mirrored = {0};
    TRY(offset_set_mirror(&here->offsets, &scratch, &mirrored, &scratch, &c.code_of));
    TRY(NEW(&scratch, c.slot_of, here->offsets.count));
    TRY(NEW(&scratch, c.last_tile, here->count));
    TRY(NEW(&scratch, c.wanted, s->samples));
    TRY(NEW(e->owner, w->places, s->node_count));
    TRY(NEW(e->owner, w->pair_first, s->node_count + 1));
    TRY(NEW(e->owner, w->pairs, here->far_first[s->node_count]));
    TRY(make_tiles(&c));
    count_work(e, s);
    if (w->tile_count == 0) return ACEFMM_SUCCESS;
    int64_t *steps = NULL;
    TRY(offset_set_steps(&mirrored, &scratch, &steps));
    return translator_table_create(e->owner, e->team->threads, format, s->design.truncation, steps,
                                   mirrored.count, c.wanted, &w->table);
}

static void translate_tile(const pass *p, const stage *s, const wave_tile *tile, void *translators) {
    const engine *e = p->engine;
    const wave_schedule *w = &s->waves;
    wave_sweep sweep = {.translators = translators,
                        .fields = e->fields * p->vectors,
                        .targets = tile->targets,
                        .places = w->places + tile->first_target,
                        .pair_first = w->pair_first + tile->first_target,
                        .pairs = w->pairs,
                        .sources = w->sources + tile->first_source};
    for (int sample = tile->samples.first; sample < tile->samples.end; sample++) {
        const size_t row = (size_t)w->table.rows[sample] * (size_t)w->table.count;
        e->waves->mirror(translators, sample_at(e->plan.precision, w->table.values, row),
                         w->codes + tile->first_code, tile->codes);
        sweep.outgoing = place_at(s, s->outgoing, sample, p->vectors);
        sweep.incoming = place_at(s, s->incoming, sample, p->vectors);
        sweep.source_count = sample + 1 < tile->samples.end ? tile->sources : 0;
        e->waves->translate(&sweep);
    }
}

void waves_translate(const pass *p, const stage *s) {
#pragma omp parallel for num_threads(p->engine->team->threads) schedule(dynamic)
    for (local_index i = 0; i < s->waves.tile_count; i++)
        translate_tile(p, s, &s->waves.tiles[i], p->engine->workspaces[omp_get_thread_num()].work);
}
