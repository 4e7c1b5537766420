/* Leaves, and children whose scheme holds moments, deal in moments and locals. A box of another scheme
   converts once for all of them. Its other children are of its own scheme, and shift directly. Leaves deal in
   modes instead, where their level has those. */
#include "engine/pass/aggregation.h"

#include <omp.h>
#include <string.h>

static void *clear_expansion(const product *p, const engine_level *l, expansion_kind kind,
                             local_index place) {
    return memset(place_at(l, kind, place, p->vectors), 0,
                  bytes_of_places(l, (size_t)l->box_places, p->vectors));
}

static void *clear_moments(const product *p, const engine_level *l, const thread_space *space) {
    return memset(space->moments, 0, l->moment_bytes * (size_t)p->vectors);
}

/* Returns whether any child takes part on this rank. */
static bool find_children(const product *p, const engine_level *l, const own_box *b, expansion_kind kind,
                          child_set *children) {
    bool found = false;
    *children = (child_set){0};
    for (int c = 0; c < b->children; c++) {
        const own_box *child = &l[1].boxes[b->first_child + c];
        if (place_of(child, kind) == NOWHERE || range_is_empty(child->parts)) continue;
        children->expansions[child->digit] = place_at(l + 1, kind, place_of(child, kind), p->vectors);
        children->parts[child->digit] = child->parts;
        found = true;
    }
    return found;
}

static void p2m(const product *p, const engine_level *l, const own_box *b, void *moments) {
    const local_index *numbers = l->leaf_numbers + b->first_leaf;
    for (int i = 0; i < b->leaves; i++)
        if (p->engine->plan.leaves[numbers[i]].sources > 0)
            p->client->p2m(p->client->context, numbers[i], moments);
}

static void m2m(const product *p, const engine_level *l, const own_box *b, void *parent, void *work) {
    child_set children;
    if (find_children(p, l, b, OUTGOING, &children))
        l[1].scheme->m2m(l[1].operators.state, &children, parent, p->vectors, work);
}

static void l2l(const product *p, const engine_level *l, const own_box *b, const void *parent, void *work) {
    child_set children;
    if (find_children(p, l, b, INCOMING, &children))
        l[1].scheme->l2l(l[1].operators.state, parent, &children, p->vectors, work);
}

static void l2p(const product *p, const engine_level *l, const own_box *b, const void *locals) {
    const local_index *numbers = l->leaf_numbers + b->first_leaf;
    for (int i = 0; i < b->leaves; i++)
        if (p->engine->plan.leaves[numbers[i]].targets > 0)
            p->client->l2p(p->client->context, numbers[i], p->kernel, locals);
}

void p2m_and_m2m(const product *p, const engine_level *l, const own_box *b, thread_space *space) {
    if (b->outgoing == NOWHERE) return;
    const double start = omp_get_wtime();
    void *outgoing = clear_expansion(p, l, OUTGOING, b->outgoing);
    if (uses_moments(l, b)) {
        void *moments = l->scheme->holds_moments ? outgoing : clear_moments(p, l, space);
        if (leaves_give_moments(l, b)) p2m(p, l, b, moments);
        if (children_give_moments(l, b)) m2m(p, l, b, moments, space->work);
        if (!l->scheme->holds_moments)
            l->scheme->from_moments(l->operators.state, moments, outgoing, p->vectors, space->work);
    }
    if (uses_modes(l, b)) {
        p2m(p, l, b, memset(space->moments, 0, mode_bytes(p->engine, l) * (size_t)p->vectors));
        l->scheme->from_modes(l->operators.state, space->moments, outgoing, p->vectors, space->work);
    }
    if (b->leaves > 0) space->leaf_seconds += omp_get_wtime() - start;
    if (!children_give_moments(l, b)) m2m(p, l, b, outgoing, space->work);
}

void l2l_and_l2p(const product *p, const engine_level *l, const own_box *b, thread_space *space) {
    for (int c = 0; c < b->children; c++) {
        const local_index place = l[1].boxes[b->first_child + c].incoming;
        if (place != NOWHERE) clear_expansion(p, l + 1, INCOMING, place);
    }
    if (b->incoming == NOWHERE) return;
    const double start = omp_get_wtime();
    void *incoming = place_at(l, INCOMING, b->incoming, p->vectors);
    if (uses_moments(l, b)) {
        void *locals = l->scheme->holds_moments ? incoming : clear_moments(p, l, space);
        if (!l->scheme->holds_moments)
            l->scheme->to_locals(l->operators.state, incoming, locals, p->vectors, space->work);
        if (children_give_moments(l, b)) l2l(p, l, b, locals, space->work);
        if (leaves_give_moments(l, b)) l2p(p, l, b, locals);
    }
    if (uses_modes(l, b)) {
        l->scheme->to_modes(l->operators.state, incoming, space->moments, p->vectors, space->work);
        l2p(p, l, b, space->moments);
    }
    if (b->leaves > 0) space->leaf_seconds += omp_get_wtime() - start;
    if (!children_give_moments(l, b)) l2l(p, l, b, incoming, space->work);
}
