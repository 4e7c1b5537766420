/* The passes of a product. A box is one thread's task, and only that thread writes its sums. */
#include "engine/state.h"

#include <omp.h>
#include <string.h>

static bool has_waves(const stage *s) {
    return s->design.form == PLANE_WAVES;
}

static bool takes_part(const node *child, local_index place) {
    return place != NOWHERE && child->rings.first < child->rings.end;
}

/* Whether a box deals with moments: its leaves', or its Cartesian children's. */
static bool uses_moments(const stage *s, const node *n) {
    return n->leaves > 0 || (n->children > 0 && !has_waves(s + 1));
}

static void clear_box(const pass *p, const stage *s, void *expansions, local_index place) {
    memset(place_at(s, expansions, place, p->vectors), 0,
           (size_t)s->box_places * s->place_bytes * (size_t)p->vectors);
}

/* The expansions of a box's Cartesian children, by digit. Returns whether it has any. */
static bool find_children(const pass *p, const stage *s, const node *n, bool outgoing,
                          void *children[CHILDREN]) {
    bool found = false;
    for (int c = 0; c < n->children && !has_waves(s + 1); c++) {
        const node *child = &s[1].nodes[n->first_child + c];
        const local_index place = outgoing ? child->outgoing : child->incoming;
        if (!takes_part(child, place)) continue;
        children[child->digit] = place_at(s + 1, outgoing ? s[1].outgoing : s[1].incoming, place, p->vectors);
        found = true;
    }
    return found;
}

static void gather_moments(const pass *p, const stage *s, const node *n, void *moments, workspace *w) {
    const engine *e = p->engine;
    const local_index *leaves = s->leaf_numbers + n->first_leaf;
    for (int g = 0; g < n->leaves; g++)
        if (e->plan.leaves[leaves[g]].sources > 0) p->client->p2m(p->client->context, leaves[g], moments);
    void *children[CHILDREN] = {0};
    if (find_children(p, s, n, true, children))
        s[1].shift.loops->up(&s[1].shift, children, moments, p->vectors * e->components * e->parts, w->work);
}

static void scatter_locals(const pass *p, const stage *s, const node *n, const void *locals, workspace *w) {
    const engine *e = p->engine;
    const local_index *leaves = s->leaf_numbers + n->first_leaf;
    for (int g = 0; g < n->leaves; g++)
        if (e->plan.leaves[leaves[g]].targets > 0)
            p->client->l2p(p->client->context, leaves[g], p->kernel, locals);
    void *children[CHILDREN] = {0};
    if (find_children(p, s, n, false, children))
        s[1].shift.loops->down(&s[1].shift, locals, children, p->vectors * e->components * e->parts, w->work);
}

static void form_outgoing(const pass *p, const stage *s, const node *n, workspace *w) {
    if (n->outgoing == NOWHERE) return;
    const int fields = p->engine->fields * p->vectors;
    void *outgoing = place_at(s, s->outgoing, n->outgoing, p->vectors);
    const double start = omp_get_wtime();
    clear_box(p, s, s->outgoing, n->outgoing);
    if (!has_waves(s)) {
        gather_moments(p, s, n, outgoing, w);
    } else if (uses_moments(s, n)) {
        memset(w->moments, 0, moment_bytes(p->engine, s, p->vectors));
        gather_moments(p, s, n, w->moments, w);
        wave_bridge_radiate(&s->bridge, w->moments, outgoing, fields, w->work);
    }
    if (n->leaves > 0) w->leaf_seconds += omp_get_wtime() - start;
    for (int c = 0; c < n->children && has_waves(s + 1); c++) {
        const node *child = &s[1].nodes[n->first_child + c];
        if (!takes_part(child, child->outgoing)) continue;
        wave_filter_up(&s[1].filter, child->digit, child->rings,
                       place_at(s + 1, s[1].outgoing, child->outgoing, p->vectors), outgoing, fields,
                       w->work);
    }
}

static void pass_incoming(const pass *p, const stage *s, const node *n, workspace *w) {
    for (int c = 0; c < n->children; c++) {
        const local_index place = s[1].nodes[n->first_child + c].incoming;
        if (place != NOWHERE) clear_box(p, s + 1, s[1].incoming, place);
    }
    if (n->incoming == NOWHERE) return;
    const int fields = p->engine->fields * p->vectors;
    const void *incoming = place_at(s, s->incoming, n->incoming, p->vectors);
    const double start = omp_get_wtime();
    if (!has_waves(s)) {
        scatter_locals(p, s, n, incoming, w);
    } else if (uses_moments(s, n)) {
        memset(w->moments, 0, moment_bytes(p->engine, s, p->vectors));
        wave_bridge_receive(&s->bridge, incoming, w->moments, fields, w->work);
        scatter_locals(p, s, n, w->moments, w);
    }
    if (n->leaves > 0) w->leaf_seconds += omp_get_wtime() - start;
    for (int c = 0; c < n->children && has_waves(s + 1); c++) {
        const node *child = &s[1].nodes[n->first_child + c];
        if (!takes_part(child, child->incoming)) continue;
        wave_filter_down(&s[1].filter, child->digit, child->rings, incoming,
                         place_at(s + 1, s[1].incoming, child->incoming, p->vectors), fields, w->work);
    }
}

/* Charges the time since the last call to a phase. */
static void clock_phase(pass *p, engine_phase phase) {
    const double now = omp_get_wtime();
    p->engine->profile.seconds[phase] += now - p->clock;
    p->clock = now;
}

static void for_each_node(pass *p, const stage *s,
                          void (*task)(const pass *, const stage *, const node *, workspace *)) {
    engine *e = p->engine;
    const int threads = e->team->threads;
#pragma omp parallel for num_threads(threads) schedule(dynamic, 1 + s->node_count / (32 * threads))
    for (local_index n = 0; n < s->node_count; n++)
        task(p, s, &s->nodes[n], &e->workspaces[omp_get_thread_num()]);
    for (workspace *w = e->workspaces; w < e->workspaces + threads; w++) {
        e->profile.seconds[ACEFMM_PHASE_LEAVES] += w->leaf_seconds / threads;
        p->clock += w->leaf_seconds / threads;
        w->leaf_seconds = 0;
    }
    clock_phase(p, ACEFMM_PHASE_SHIFTS);
}

static void upward_pass(pass *p) {
    engine *e = p->engine;
    for (int level = e->bottom; level >= e->top; level--) {
        for_each_node(p, &e->stages[level], form_outgoing);
        shared_sum(p, level, true);
        ghosts_start(p, level);
        for (int below = level; below <= e->bottom; below++) mailbox_poll(&e->stages[below].ghosts.mail);
        clock_phase(p, ACEFMM_PHASE_EXCHANGE);
    }
}

static void downward_pass(pass *p) {
    engine *e = p->engine;
    for (int level = e->top; level <= e->bottom; level++) {
        const stage *s = &e->stages[level];
        if (level == e->top)
            memset(s->incoming, 0, (size_t)s->incoming_places * s->place_bytes * (size_t)p->vectors);
        if (has_waves(s))
            waves_translate(p, s);
        else
            cartesian_translate(p, s);
        clock_phase(p, has_waves(s) ? ACEFMM_PHASE_PLANE_WAVES : ACEFMM_PHASE_CARTESIAN);
        shared_sum(p, level, false);
        clock_phase(p, ACEFMM_PHASE_EXCHANGE);
        for_each_node(p, s, pass_incoming);
    }
}

static void count_product(engine *e, int vectors) {
    for (const stage *s = e->stages + e->top; s <= e->stages + e->bottom; s++)
        for (int phase = 0; phase < ACEFMM_PHASE_SLOTS; phase++) {
            e->profile.flops[phase] += vectors * s->flops[phase];
            e->profile.bytes[phase] += vectors * s->bytes[phase];
            e->team->flops += vectors * s->flops[phase];
        }
}

void engine_apply(engine *e, int vectors, const engine_client *client) {
    pass p = {.engine = e, .client = client, .vectors = vectors, .clock = omp_get_wtime()};
    upward_pass(&p);
    if (client->p2p) client->p2p(client->context); /* overlaps the exchange of ghosts */
    clock_phase(&p, ACEFMM_PHASE_NEAR);
    for (int level = e->top; level <= e->bottom; level++) mailbox_wait(&e->stages[level].ghosts.mail);
    clock_phase(&p, ACEFMM_PHASE_EXCHANGE);
    for (; p.kernel < e->kernel_count; p.kernel++) downward_pass(&p);
    count_product(e, vectors);
}
