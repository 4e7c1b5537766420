/* The memory of a product, in one block. */
#include "engine/state.h"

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
    size_t incoming[2] = {0, 0}, moments = 0, work = 0, reduced = 0, shared = 0;
    for (int level = e->top; level <= e->bottom; level++) {
        const stage *s = &e->stages[level];
        incoming[level % 2] =
            MAX(incoming[level % 2], (size_t)s->incoming_places * s->place_bytes * (size_t)vectors);
        moments = MAX(moments, moment_bytes(e, s, vectors));
        work = MAX(work, s->work_bytes);
        reduced = MAX(reduced, s->cartesian.reduced_bytes * (size_t)vectors);
        shared = MAX(shared, shared_parts_bytes(s, vectors));
    }
    void *const arrays[2] = {carve(&c, incoming[0]), carve(&c, incoming[1])};
    for (int level = e->top; level <= e->bottom; level++) {
        stage *s = &e->stages[level];
        s->incoming = arrays[level % 2];
        s->outgoing = carve(&c, (size_t)s->outgoing_places * s->place_bytes * (size_t)vectors);
        s->ghosts.buffer = carve(&c, s->ghosts.sent_places * s->place_bytes * (size_t)vectors);
    }
    for (workspace *w = e->workspaces; w < e->workspaces + e->team->threads; w++) {
        w->moments = carve(&c, moments);
        w->work = carve(&c, work);
    }
    e->reduced = carve(&c, reduced);
    e->shared_parts = carve(&c, shared);
    return c.used;
}

static acefmm_status reserve_mail(engine *e, int vectors) {
    for (stage *s = e->stages + e->top; s <= e->stages + e->bottom; s++) {
        const size_t places = s->ghosts.sent_places + (size_t)s->outgoing_places;
        TRY(mailbox_reserve(e->team, e->owner, &s->ghosts.mail, 2 * (size_t)s->ghosts.partner_count,
                            places * s->place_bytes * (size_t)vectors));
        TRY(mailbox_reserve(e->team, e->owner, &e->shared_mail,
                            2 * (size_t)(s->shared[0].count + s->shared[1].count),
                            2 * shared_parts_bytes(s, vectors)));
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
