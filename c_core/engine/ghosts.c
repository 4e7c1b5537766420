/* Copies of other ranks' outgoing expansions. They follow the own ones in a level's array. */
#include "engine/state.h"

#include <string.h>

typedef struct ghost_request {
    global_index box; /* by its first element */
    sample_range samples;
} ghost_request;

typedef struct wish_list {
    ghost_request *requests;
    int *ranks;
    size_t count;
} wish_list;

/* Sets bit v of a box's entry if a target of view v takes it. */
static void mark_sources(const tree_level *here, const stage *s, uint8_t *views) {
    for (local_index n = 0; n < s->node_count; n++) {
        if (s->nodes[n].samples.first == s->nodes[n].samples.end) continue;
        const int view = node_view(s, n);
        for (size_t i = here->far_first[n]; i < here->far_first[n + 1]; i++)
            views[here->far[i].source] |= (uint8_t)(1 << view);
    }
}

/* Every holder of a shared box has all of it, so the askers spread over them. */
static local_index wish_for(const curve *c, const box *b, sample_range samples, wish_list *list, stage *s) {
    const global_index pick = (global_index)(hash64((uint64_t)c->team->rank) % (uint64_t)b->elements.count);
    list->requests[list->count] = (ghost_request){b->elements.first, samples};
    list->ranks[list->count++] = curve_rank_of(c, b->elements.first + pick);
    s->outgoing_places += samples.end - samples.first;
    return s->outgoing_places - samples.end;
}

static void place_sources(const curve *c, const tree_level *here, const uint8_t *views, stage *s,
                          wish_list *list, const source_places *sources) {
    for (local_index b = 0; b < here->count; b++) {
        const bool own = b >= here->own_first && b < here->own_end;
        local_index place = own ? s->nodes[b - here->own_first].outgoing : NOWHERE;
        if (!own && views[b] & 1)
            place = wish_for(c, &here->boxes[b], (sample_range){0, s->box_places}, list, s);
        for (int view = 0; view < 3; view++) {
            if (!own && !(views[b] & 1) && views[b] >> view & 1)
                place = wish_for(c, &here->boxes[b], s->nodes[s->shared[view - 1].node].samples, list, s);
            sources->views[view][b] = place;
        }
    }
}

/* The requests ascend by rank, so each partner's places are consecutive, from `place` on. */
static acefmm_status list_partners(engine *e, const tree_level *here, const wish_list *list,
                                   const parcel *asked, local_index place, stage *s) {
    ghost_exchange *x = &s->ghosts;
    const ghost_request *theirs = asked->items;
    TRY(NEW(e->owner, x->runs, asked->count));
    for (size_t i = 0; i < asked->count; i++) {
        const node *source = &s->nodes[octree_own_box(here, theirs[i].box) - here->own_first];
        x->runs[i] = (place_run){source->outgoing + theirs[i].samples.first,
                                 theirs[i].samples.end - theirs[i].samples.first};
        x->sent_places += (size_t)x->runs[i].count;
    }
    TRY(NEW(e->owner, x->partners, MIN((size_t)e->team->size, list->count + asked->count)));
    size_t next = 0;
    for (int r = 0; r < e->team->size; r++) {
        ghost_partner partner = {r, {place, 0}, asked->first[r], asked->first[r + 1]};
        for (; next < list->count && list->ranks[next] == r; next++)
            partner.receives.count += list->requests[next].samples.end - list->requests[next].samples.first;
        place += partner.receives.count;
        if (partner.receives.count > 0 || partner.end_run > partner.first_run)
            x->partners[x->partner_count++] = partner;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status ghosts_plan(engine *e, const octree *tree, int level, pool *scratch, source_places *sources) {
    const tree_level *here = &tree->levels[level];
    stage *s = &e->stages[level];
    const local_index own_places = s->outgoing_places, ghosts = here->count - s->node_count;
    uint8_t *views = NULL;
    wish_list list = {0};
    TRY(NEW(scratch, views, here->count));
    TRY(NEW(scratch, list.requests, 2 * ghosts));
    TRY(NEW(scratch, list.ranks, 2 * ghosts));
    for (int view = 0; view < 3; view++) TRY(NEW(scratch, sources->views[view], here->count));
    mark_sources(here, s, views);
    place_sources(tree->curve, here, views, s, &list, sources);
    parcel asked = {0};
    TRY(team_deliver(e->team, scratch, list.requests, list.ranks, list.count, sizeof *list.requests, &asked));
    return list_partners(e, here, &list, &asked, own_places, s);
}

void ghosts_start(const pass *p, int level) {
    team *t = p->engine->team;
    stage *s = &p->engine->stages[level];
    ghost_exchange *x = &s->ghosts;
    const size_t place_bytes = s->place_bytes * (size_t)p->vectors;
    char *packed = x->buffer;
    for (const ghost_partner *partner = x->partners; partner < x->partners + x->partner_count; partner++) {
        mailbox_receive(t, &x->mail, partner->rank, TAG_GHOSTS + level,
                        place_at(s, s->outgoing, partner->receives.first, p->vectors),
                        (size_t)partner->receives.count * place_bytes);
        const char *message = packed;
        for (const place_run *run = x->runs + partner->first_run; run < x->runs + partner->end_run; run++) {
            memcpy(packed, place_at(s, s->outgoing, run->first, p->vectors),
                   (size_t)run->count * place_bytes);
            packed += (size_t)run->count * place_bytes;
        }
        mailbox_send(t, &x->mail, partner->rank, TAG_GHOSTS + level, message, (size_t)(packed - message));
    }
}
