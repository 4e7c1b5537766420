/* The translations of a Cartesian level. Within a tile of targets, the pairs of each offset go through its
   two matrices together. A target takes its offsets in one order, whatever the tiles. */
#include "engine/state.h"

#include <omp.h>

enum { TILE_TARGETS = 768, CHUNK_ROWS = 48 };

typedef struct scheduler {
    const tree_level *here;
    const source_places *sources;
    stage *stage;
    pool *owner;
    offset_batch *kinds; /* the base and orientation of each offset */
    size_t *next_pair;   /* of each offset, in the current tile */
    size_t pair_count, batch_count, batch_capacity;
} scheduler;

static size_t far_end(const scheduler *c, local_index n) {
    const sample_range samples = c->stage->nodes[n].samples;
    return c->here->far_first[samples.first < samples.end ? n + 1 : n];
}

static acefmm_status add_tile(scheduler *c, local_index first, local_index end) {
    const tree_level *here = c->here;
    cartesian_schedule *made = &c->stage->cartesian;
    for (local_index o = 0; o < here->offsets.count; o++) c->kinds[o].pairs = 0;
    for (local_index n = first; n < end; n++)
        for (size_t i = here->far_first[n]; i < far_end(c, n); i++) c->kinds[here->far[i].offset].pairs++;
    TRY(GROW(c->owner, made->batches, c->batch_capacity, c->batch_count + (size_t)here->offsets.count));
    for (local_index o = 0; o < here->offsets.count; o++) {
        c->kinds[o].first_pair = c->next_pair[o] = c->pair_count;
        c->pair_count += (size_t)c->kinds[o].pairs;
        if (c->kinds[o].pairs > 0) made->batches[c->batch_count++] = c->kinds[o];
    }
    for (local_index n = first; n < end; n++) {
        const local_index *places = c->sources->views[node_view(c->stage, n)];
        for (size_t i = here->far_first[n]; i < far_end(c, n); i++)
            made->pairs[c->next_pair[here->far[i].offset]++] =
                (place_pair){places[here->far[i].source], c->stage->nodes[n].incoming};
    }
    made->batch_first[++made->tile_count] = c->batch_count;
    return ACEFMM_SUCCESS;
}

/* The two matrices of an offset, and the reduced rows of a chunk. */
static size_t matrix_reals(const translation_set *set) {
    return (size_t)set->design.format.stride * (size_t)set->widest;
}

static void count_work(const engine *e, size_t batch_count, stage *s) {
    const cartesian_schedule *made = &s->cartesian;
    for (const translation_set *set = made->sets; set < made->sets + e->kernel_count; set++) {

        for (const offset_batch *batch = made->batches; batch < made->batches + batch_count; batch++) {
            for (int piece = 0; piece < set->pieces; piece++) {
                const translation *base = &set->members[batch->base * set->pieces + piece];
                s->flops[PHASE_CARTESIAN] +=
                    4.0 * e->parts * base->terms * base->rank * batch->pairs * e->components;
            }
            s->bytes[PHASE_CARTESIAN] += (double)batch->pairs * sizeof(place_pair);
        }
        s->bytes[PHASE_CARTESIAN] += (s->outgoing_places + 2.0 * s->incoming_places) * (double)s->place_bytes;
        const size_t reals = 2 * matrix_reals(set) + CHUNK_ROWS * (size_t)set->widest;
        s->work_bytes = MAX(s->work_bytes, reals * real_bytes(e->plan.precision));
    }
}

acefmm_status cartesian_plan(engine *e, const tree_level *here, const translation_design *designs,
                             const source_places *sources, stage *s) {
    SCRATCH(scratch);
    if (here->offsets.count == 0) return ACEFMM_SUCCESS;
    cartesian_schedule *made = &s->cartesian;
    scheduler c = {.here = here, .sources = sources, .stage = s, .owner = e->owner};
    offset_set bases = {0};
    TRY(NEW(&scratch, c.kinds, here->offsets.count));
    TRY(NEW(&scratch, c.next_pair, here->offsets.count));
    for (local_index o = 0; o < here->offsets.count; o++) {
        int64_t base[3];
        c.kinds[o].turn = orientation_of(here->offsets.offsets[o].step, base);
        TRY(offset_set_add(&bases, &scratch, base, 0, &c.kinds[o].base));
    }

    const int threads = e->team->threads;
    const local_index tiles =
        (local_index)round_up((size_t)s->node_count / TILE_TARGETS + 1, (size_t)threads);
    TRY(NEW(e->owner, made->batch_first, tiles + 1));
    TRY(NEW(e->owner, made->pairs, here->far_first[s->node_count]));
    for (global_index t = 0; t < tiles; t++)
        TRY(add_tile(&c, (local_index)(t * s->node_count / tiles),
                     (local_index)((t + 1) * s->node_count / tiles)));

    int64_t *steps = NULL;
    const translation_set *coarser = s > e->stages ? s[-1].cartesian.sets : NULL;
    TRY(offset_set_steps(&bases, &scratch, &steps));
    TRY(NEW(e->owner, made->sets, e->kernel_count));
    for (int k = 0; k < e->kernel_count; k++)
        TRY(translation_set_create(e->owner, threads, &designs[k], steps, bases.count,
                                   coarser ? coarser + k : NULL, &made->sets[k]));
    count_work(e, c.batch_count, s);
    return ACEFMM_SUCCESS;
}

/* Rows on their way through one offset's matrices; the pointers are to their real parts. */
typedef struct chunk {
    const void *sources[CHUNK_ROWS];
    void *reduced[CHUNK_ROWS], *targets[CHUNK_ROWS];
    int rows;
    void *reduce, *expand;
} chunk;

static void translate_chunk(const engine *e, const stage *s, const translation *base, chunk *c) {
    const precision type = e->plan.precision;
    const size_t stride = (size_t)s->design.moments.stride;
    for (int part = 0; part < base->parts; part++) {
        for (int i = 0; part > 0 && i < c->rows; i++) c->sources[i] = real_at(type, c->sources[i], stride);
        e->rows->multiply(c->reduced, c->sources, c->rows,
                          real_at(type, c->reduce, (size_t)part * (size_t)base->terms * (size_t)base->width),
                          base->terms, base->width, part > 0);
    }
    for (int part = 0; part < base->parts; part++) {
        for (int i = 0; part > 0 && i < c->rows; i++) c->targets[i] = real_at(type, c->targets[i], stride);
        e->rows->multiply(c->targets, (const void *const *)c->reduced, c->rows,
                          real_at(type, c->expand, (size_t)part * (size_t)base->rank * (size_t)base->length),
                          base->rank, base->length, true);
    }
    c->rows = 0;
}

static void translate_batch(const pass *p, const stage *s, const offset_batch *batch, int piece, void *work) {
    const engine *e = p->engine;
    const precision type = e->plan.precision;
    const translation_set *set = &s->cartesian.sets[p->kernel];
    const translation *base = &set->members[batch->base * set->pieces + piece];
    if (base->rank == 0) return;
    chunk c = {.reduce = work, .expand = real_at(type, work, matrix_reals(set))};
    translation_orient(set, base, batch->turn, c.reduce, c.expand);
    for (size_t i = 0; i < CHUNK_ROWS; i++)
        c.reduced[i] = real_at(type, c.expand, matrix_reals(set) + i * (size_t)base->width);

    const size_t row_bytes = (size_t)base->parts * (size_t)s->design.moments.stride * real_bytes(type),
                 box_bytes = s->place_bytes * (size_t)p->vectors;
    const place_pair *pairs = s->cartesian.pairs + batch->first_pair;
    for (local_index i = 0; i < batch->pairs; i++)
        for (size_t within = 0; within < box_bytes; within += row_bytes) {
            c.sources[c.rows] = (const char *)s->outgoing + (size_t)pairs[i].source * box_bytes + within;
            c.targets[c.rows] = (char *)s->incoming + (size_t)pairs[i].target * box_bytes + within;
            if (++c.rows == CHUNK_ROWS) translate_chunk(e, s, base, &c);
        }
    translate_chunk(e, s, base, &c);
}

void cartesian_translate(const pass *p, const stage *s) {
    const cartesian_schedule *c = &s->cartesian;
#pragma omp parallel for num_threads(p->engine->team->threads) schedule(dynamic)
    for (local_index t = 0; t < c->tile_count; t++)
        for (size_t b = c->batch_first[t]; b < c->batch_first[t + 1]; b++)
            for (int piece = 0; piece < c->sets[p->kernel].pieces; piece++)
                translate_batch(p, s, &c->batches[b], piece,
                                p->engine->workspaces[omp_get_thread_num()].work);
}
