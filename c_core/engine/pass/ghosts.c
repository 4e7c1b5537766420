#include "engine/pass/ghosts.h"

#include <string.h>

/* A shared target translates only some of its places, and so needs only those of a ghost. Targets therefore
   see the sources in up to three views: view 0 if wholly own, and view i + 1 for shared box i. */
enum { VIEWS = 1 + MOST_SHARED };

typedef struct place_run {
    local_index first, count;
} place_run;

typedef struct ghost_partner {
    int rank;
    place_run receives;
    size_t first_run, end_run; /* that it is sent */
} ghost_partner;

typedef struct ghost_request {
    global_index box; /* by its first element */
    index_range places;
} ghost_request;

typedef struct request_list {
    ghost_request *requests;
    int *ranks;
    size_t count;
} request_list;

static int view_of(const engine_level *l, local_index target) {
    for (int i = 0; i < l->shared_count; i++)
        if (l->shared[i].number == target) return i + 1;
    return 0;
}

/* Sets bit v of a box's entry if a target of view v takes it. */
static void mark_sources(const tree_level *here, const engine_level *l, uint8_t *views) {
    for (local_index n = 0; n < l->box_count; n++) {
        if (range_is_empty(l->boxes[n].places)) continue;
        const int view = view_of(l, n);
        for (size_t i = here->far_first[n]; i < here->far_first[n + 1]; i++)
            views[here->far[i].source] |= (uint8_t)(1 << view);
    }
}

/* Returns where the box's first place would lie. Every holder of a shared box has all of it, so the ranks
   that ask spread over them. */
static local_index request_ghost(const curve *c, const box *b, index_range places, request_list *list,
                                 engine_level *l) {
    const global_index pick = (global_index)(hash64((uint64_t)c->team->rank) % (uint64_t)b->elements.count);
    list->requests[list->count] = (ghost_request){b->elements.first, places};
    list->ranks[list->count++] = curve_rank_of(c, b->elements.first + pick);
    l->outgoing_places += places.end - places.first;
    return l->outgoing_places - places.end;
}

static void place_sources(const curve *c, const tree_level *here, const uint8_t *views, engine_level *l,
                          request_list *list, local_index *const sources[VIEWS]) {
    for (local_index b = 0; b < here->count; b++) {
        const bool own = b >= here->own_first && b < here->own_end, whole = own || views[b] & 1;
        local_index place = own ? l->boxes[b - here->own_first].outgoing : NOWHERE;
        if (!own && whole)
            place = request_ghost(c, &here->boxes[b], (index_range){0, l->box_places}, list, l);
        sources[0][b] = place;
        for (int view = 1; view < VIEWS; view++) {
            if (!whole && views[b] >> view & 1)
                place =
                    request_ghost(c, &here->boxes[b], l->boxes[l->shared[view - 1].number].places, list, l);
            sources[view][b] = place;
        }
    }
}

/* The requests ascend by rank, so each partner's places are consecutive, from `place` on. */
static acefmm_status list_partners(const engine *e, const tree_level *here, const request_list *list,
                                   const parcel *asked, local_index place, const engine_level *l) {
    ghost_exchange *x = l->ghosts;
    const ghost_request *theirs = asked->items;
    TRY(NEW(e->owner, x->runs, asked->count));
    for (size_t i = 0; i < asked->count; i++) {
        const own_box *source = &l->boxes[octree_own_box(here, theirs[i].box) - here->own_first];
        x->runs[i] = (place_run){source->outgoing + theirs[i].places.first,
                                 theirs[i].places.end - theirs[i].places.first};
        x->sent_places += (size_t)x->runs[i].count;
    }
    TRY(NEW(e->owner, x->partners, MIN((size_t)e->team->size, list->count + asked->count)));
    size_t next = 0;
    for (int r = 0; r < e->team->size; r++) {
        ghost_partner partner = {r, {place, 0}, asked->first[r], asked->first[r + 1]};
        for (; next < list->count && list->ranks[next] == r; next++)
            partner.receives.count += list->requests[next].places.end - list->requests[next].places.first;
        place += partner.receives.count;
        if (partner.receives.count > 0 || partner.end_run > partner.first_run)
            x->partners[x->partner_count++] = partner;
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status list_targets(const engine_level *l, local_index *const sources[VIEWS], pool *owner,
                                  const m2l_target **listed) {
    m2l_target *targets = NULL;
    TRY(NEW(owner, targets, l->box_count));
    for (local_index n = 0; n < l->box_count; n++)
        targets[n] = (m2l_target){l->boxes[n].incoming, l->boxes[n].places, sources[view_of(l, n)]};
    *listed = targets;
    return ACEFMM_SUCCESS;
}

acefmm_status ghosts_plan(engine *e, const octree *tree, int level, pool *scratch,
                          const m2l_target **targets) {
    SCRATCH(lists);
    const tree_level *here = &tree->levels[level];
    engine_level *l = &e->levels[level];
    const local_index own_places = l->outgoing_places, ghosts = here->count - l->box_count;
    local_index *sources[VIEWS] = {0};
    uint8_t *views = NULL;
    request_list list = {0};
    TRY(NEW(e->owner, l->ghosts, 1));
    TRY(NEW(&lists, views, here->count));
    TRY(NEW(&lists, list.requests, MOST_SHARED * ghosts));
    TRY(NEW(&lists, list.ranks, MOST_SHARED * ghosts));
    for (int view = 0; view < VIEWS; view++) TRY(NEW(scratch, sources[view], here->count));
    mark_sources(here, l, views);
    place_sources(tree->curve, here, views, l, &list, sources);
    TRY(list_targets(l, sources, scratch, targets));
    parcel asked = {0};
    TRY(team_deliver(e->team, &lists, list.requests, list.ranks, list.count, sizeof *list.requests, &asked));
    return list_partners(e, here, &list, &asked, own_places, l);
}

void ghosts_start(const product *p, int level) {
    team *t = p->engine->team;
    const engine_level *l = &p->engine->levels[level];
    ghost_exchange *x = l->ghosts;
    char *packed = x->buffer;
    for (const ghost_partner *partner = x->partners; partner < x->partners + x->partner_count; partner++) {
        mailbox_receive(t, &x->mail, partner->rank, TAG_GHOSTS + level,
                        place_at(l, OUTGOING, partner->receives.first, p->vectors),
                        bytes_of_places(l, (size_t)partner->receives.count, p->vectors));
        const char *message = packed;
        for (const place_run *run = x->runs + partner->first_run; run < x->runs + partner->end_run; run++) {
            const size_t bytes = bytes_of_places(l, (size_t)run->count, p->vectors);
            memcpy(packed, place_at(l, OUTGOING, run->first, p->vectors), bytes);
            packed += bytes;
        }
        mailbox_send(t, &x->mail, partner->rank, TAG_GHOSTS + level, message, (size_t)(packed - message));
    }
}
