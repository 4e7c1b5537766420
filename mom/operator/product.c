/* Products with an operator. The engine calls P2M, then P2P while its expansions travel, and last L2P. */
#include "operator/state.h"

#include <omp.h>

/* Of no more vectors than were reserved. */
typedef struct product {
    const near_matrix *near;
    near_product near_job;
    leaf_job leaf_job;
} product;

static void p2m(void *context, local_index g, void *moments) {
    leaves_p2m(&((const product *)context)->leaf_job, g, moments);
}

static void l2p(void *context, local_index g, int kernel, const void *locals) {
    (void)kernel;
    leaves_l2p(&((const product *)context)->leaf_job, g, locals);
}

static void p2p(void *context) {
    const product *p = context;
    near_p2p_finish(p->near, &p->near_job);
}

static void multiply_batch(const mom_operator *op, const near_product *job) {
    product p = {op->near, *job, {op->leaves, job->transposed, job->vectors, job->x, job->y}};
    const bool is_pending = near_p2p_start(op->near, job);
    if (job->part == PART_NEAR && is_pending) p2p(&p);
    for (int done = 0; job->part != PART_NEAR && done < job->vectors; done += p.leaf_job.vectors) {
        p.leaf_job.vectors = far_vectors(op, job->vectors - done);
        p.leaf_job.x = job->x + (size_t)done * op->layout->owned;
        p.leaf_job.y = job->y + (size_t)done * op->layout->owned;
        engine_apply(op->engine, p.leaf_job.vectors,
                     &(engine_client){&p, p2m, l2p, is_pending && done == 0 ? p2p : NULL});
    }
}

static void count_batch(mom_operator *op, const near_product *job) {
    const near_cost near = near_p2p_cost(op->near, job);
    const bool has_far = job->part != PART_NEAR;
    const double leaf_flops = has_far * job->vectors * leaves_flops(op->leaves);
    op->team->flops += near.flops + leaf_flops;
    op->profile.flops[ACEFMM_PHASE_NEAR] += near.flops;
    op->profile.flops[ACEFMM_PHASE_LEAVES] += leaf_flops;
    op->profile.bytes[ACEFMM_PHASE_NEAR] += near.bytes;
    op->profile.bytes[ACEFMM_PHASE_LEAVES] +=
        has_far * ceil((double)job->vectors / far_vectors(op, job->vectors)) * leaves_bytes(op->leaves);
}

void operator_multiply(mom_operator *op, operator_part part, bool transposed, int vectors,
                       const double complex *x, double complex *y) {
    team *t = op->team;
    const double started = omp_get_wtime(), flops = t->flops, bytes_sent = t->bytes_sent;
    near_product job = {.part = part, .transposed = transposed};
    for (int done = 0; done < vectors; done += op->reserved) {
        const size_t offset = (size_t)done * op->layout->owned;
        job.vectors = MIN(op->reserved, vectors - done);
        job.x = x + offset;
        job.y = y + offset;
        multiply_batch(op, &job);
        count_batch(op, &job);
    }
    op->counts.products += vectors;
    op->counts.seconds += omp_get_wtime() - started;
    op->counts.flops += t->flops - flops;
    op->counts.bytes_sent += t->bytes_sent - bytes_sent;
}

void operator_reset_counts(mom_operator *op) {
    const engine_profile *so_far = engine_profile_of(op->engine);
    op->counts = (operator_counts){.near_entries = near_entry_count(op->near)};
    for (int phase = 0; phase < ACEFMM_PHASE_SLOTS; phase++) {
        op->profile.seconds[phase] = -so_far->seconds[phase];
        op->profile.flops[phase] = -so_far->flops[phase];
        op->profile.bytes[phase] = -so_far->bytes[phase];
    }
}

operator_counts operator_counts_of(const mom_operator *op) {
    return op->counts;
}

engine_profile operator_profile_of(const mom_operator *op) {
    engine_profile sum = *engine_profile_of(op->engine);
    for (int phase = 0; phase < ACEFMM_PHASE_SLOTS; phase++) {
        sum.seconds[phase] += op->profile.seconds[phase];
        sum.flops[phase] += op->profile.flops[phase];
        sum.bytes[phase] += op->profile.bytes[phase];
    }
    return sum;
}
