/* The memory of a product, in one block. */
#include "engine/pass/ghosts.h"
#include "engine/pass/shared.h"

/* Hands out pieces of a block, or only measures them while the block is null. */
typedef struct carver {
    char *block;
    size_t used;
} carver;

static void *carve(carver *c, size_t bytes) {
    void *piece = c->block ? c->block + c->used : NULL;
    c->used += round_up(bytes, 64);
    return piece;
}

/* A level's incoming expansions are needed only until the next has taken them, so two arrays serve all. */
static size_t lay_out(engine *e, int vectors, carver c) {
    size_t incoming[2] = {0, 0}, moments = 0, work = 0, common = 0, shared = 0;
    for (int level = e->top; level <= e->bottom; level++) {
        const engine_level *l = &e->levels[level];
        incoming[level % 2] =
            MAX(incoming[level % 2], bytes_of_places(l, (size_t)l->incoming_places, vectors));
        moments = MAX(moments, MAX(l->moment_bytes, mode_bytes(e, l)) * (size_t)vectors);
        work = MAX(work, l->operators.thread_bytes);
        common = MAX(common, l->operators.common_bytes * (size_t)vectors);
        shared = MAX(shared, shared_parts_bytes(l, vectors));
    }
    void *const arrays[2] = {carve(&c, incoming[0]), carve(&c, incoming[1])};
    for (int level = e->top; level <= e->bottom; level++) {
        engine_level *l = &e->levels[level];
        l->incoming = arrays[level % 2];
        l->outgoing = carve(&c, bytes_of_places(l, (size_t)l->outgoing_places, vectors));
        l->ghosts->buffer = carve(&c, bytes_of_places(l, l->ghosts->sent_places, vectors));
    }
    for (int thread = 0; thread < e->team->threads; thread++) {
        e->spaces[thread].moments = carve(&c, moments);
        e->spaces[thread].work = e->thread_work[thread] = carve(&c, work);
    }
    e->common_work = carve(&c, common);
    e->shared_parts = carve(&c, shared);
    return c.used;
}

double engine_vector_bytes(const engine *e) {
    size_t outgoing = 0, incoming[2] = {0, 0}, common = 0;
    for (int level = e->top; level <= e->bottom; level++) {
        const engine_level *l = &e->levels[level];
        outgoing += bytes_of_places(l, (size_t)l->outgoing_places + l->ghosts->sent_places, 1);
        incoming[level % 2] = MAX(incoming[level % 2], bytes_of_places(l, (size_t)l->incoming_places, 1));
        common = MAX(common, l->operators.common_bytes);
    }
    return (double)(outgoing + incoming[0] + incoming[1] + common);
}

static acefmm_status reserve_mail(engine *e, int vectors) {
    for (const engine_level *l = e->levels + e->top; l <= e->levels + e->bottom; l++) {
        const size_t places = l->ghosts->sent_places + (size_t)l->outgoing_places;
        TRY(mailbox_reserve(e->team, e->owner, &l->ghosts->mail, 2 * (size_t)l->ghosts->partner_count,
                            bytes_of_places(l, places, vectors)));
        TRY(mailbox_reserve(e->team, e->owner, &e->shared_mail,
                            2 * (size_t)(l->shared[0].count + l->shared[1].count),
                            2 * shared_parts_bytes(l, vectors)));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status engine_reserve(engine *e, int vectors) {
    if (vectors <= e->reserved_vectors) return ACEFMM_SUCCESS;
    TRY(reserve_mail(e, vectors));
    char *block = NULL;
    const acefmm_status status = NEW(e->owner, block, lay_out(e, vectors, (carver){0}));
    if (status == ACEFMM_SUCCESS) {
        pool_drop(e->owner, e->memory);
        e->memory = block;
        e->reserved_vectors = vectors;
    }
    lay_out(e, e->reserved_vectors, (carver){.block = e->memory});
    return status;
}
