/* One product: the order of the operators, and the clock. aggregation.c applies them to one box. */
#include "engine/pass/account.h"
#include "engine/pass/aggregation.h"
#include "engine/pass/ghosts.h"
#include "engine/pass/shared.h"

#include <omp.h>
#include <string.h>

/* Boxes differ in cost, so each thread gets about this many batches of them: enough to even the load, and few
   enough that handing them out costs nothing. Chosen, not fitted. */
enum { BATCHES_PER_THREAD = 32 };

/* Charges the time since the last call to a phase. */
static void clock_phase(product *p, engine_phase phase) {
    const double now = omp_get_wtime();
    p->engine->profile.seconds[phase] += now - p->clock;
    p->clock = now;
}

/* A box is one thread's task, and only that thread writes its sums. */
static void for_each_box(product *p, int level, box_task task) {
    engine *e = p->engine;
    const engine_level *l = &e->levels[level];
    const int threads = e->team->threads;
#pragma omp parallel for num_threads(threads)                                                                \
    schedule(dynamic, 1 + l->box_count / (BATCHES_PER_THREAD * threads))
    for (local_index b = 0; b < l->box_count; b++) task(p, l, &l->boxes[b], &e->spaces[omp_get_thread_num()]);
    for (thread_space *space = e->spaces; space < e->spaces + threads; space++) {
        e->profile.seconds[ACEFMM_PHASE_LEAVES] += space->leaf_seconds / threads;
        p->clock += space->leaf_seconds / threads;
        space->leaf_seconds = 0;
    }
    clock_phase(p, ACEFMM_PHASE_SHIFTS);
}

/* A level's expansions leave as soon as they are whole, and travel while the levels above are formed. */
static void send_outgoing(product *p, int level) {
    shared_sum(p, level, OUTGOING);
    ghosts_start(p, level);
    for (int below = level; below <= p->engine->bottom; below++) ghosts_poll(&p->engine->levels[below]);
    clock_phase(p, ACEFMM_PHASE_EXCHANGE);
}

static void await_ghosts(product *p) {
    for (int level = p->engine->top; level <= p->engine->bottom; level++)
        ghosts_wait(&p->engine->levels[level]);
    clock_phase(p, ACEFMM_PHASE_EXCHANGE);
}

static void p2p(product *p) {
    if (p->client->p2p) p->client->p2p(p->client->context);
    clock_phase(p, ACEFMM_PHASE_NEAR);
}

/* Adds to what L2L has brought from above. */
static void m2l(product *p, int level) {
    const engine *e = p->engine;
    const engine_level *l = &e->levels[level];
    if (level == e->top) memset(l->incoming, 0, bytes_of_places(l, (size_t)l->incoming_places, p->vectors));
    l->scheme->m2l(l->operators.state, &(m2l_pass){l->outgoing, l->incoming, p->vectors, p->kernel,
                                                   e->team->threads, e->thread_work, e->common_work});
    clock_phase(p, l->scheme->phase);
    shared_sum(p, level, INCOMING);
    clock_phase(p, ACEFMM_PHASE_EXCHANGE);
}

void engine_apply(engine *e, int vectors, const engine_client *client) {
    product p = {.engine = e, .client = client, .vectors = vectors, .clock = omp_get_wtime()};

    /* Aggregation, from the leaves up. It serves all kernels. */
    for (int level = e->bottom; level >= e->top; level--) {
        for_each_box(&p, level, p2m_and_m2m);
        send_outgoing(&p, level);
    }

    /* The near field, while the ghosts travel. */
    p2p(&p);
    await_ghosts(&p);

    /* Translation and disaggregation, from the top down. */
    for (; p.kernel < e->kernel_count; p.kernel++)
        for (int level = e->top; level <= e->bottom; level++) {
            m2l(&p, level);
            for_each_box(&p, level, l2l_and_l2p);
        }
    account_product(e, vectors);
}
