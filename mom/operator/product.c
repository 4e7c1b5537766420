/* Products with an operator. */
#include "operator/parts.h"

#include <omp.h>
#include <string.h>

typedef struct product {
    mom_operator *op;
    leaf_job job;
    bool has_blocks;
    double far_share, whole_share; /* of the correction's two parts */
} product;

static bool has_correction(const product *p) {
    return p->op->correction.first && (p->far_share != 0 || p->whole_share != 0);
}

static double complex correction_at(const product *p, size_t e) {
    const correction *fix = &p->op->correction;
    const double complex to_far = p->far_share != 0 ? p->far_share * fix->to_far[e] : 0;
    return p->whole_share != 0 ? to_far + fix->to_whole[e] : to_far;
}

static void correct_rows(const product *p) {
    const mom_operator *op = p->op;
    const size_t rows = op->layout->owned, vectors = p->job.vectors;
#pragma omp parallel for num_threads(op->team->threads) schedule(dynamic, 256)
    for (size_t row = 0; row < rows; row++)
        for (size_t v = 0; v < vectors; v++) {
            double complex sum = 0;
            for (size_t e = op->correction.first[row]; e < op->correction.first[row + 1]; e++)
                sum += correction_at(p, e) * op->by_column[op->correction.columns[e] * vectors + v];
            p->job.y[v * rows + row] += sum;
        }
}

static void correct_columns(const product *p) {
    const mom_operator *op = p->op;
    const size_t rows = op->layout->owned, vectors = p->job.vectors;
    for (size_t row = 0; row < rows; row++)
        for (size_t e = op->correction.first[row]; e < op->correction.first[row + 1]; e++)
            for (size_t v = 0; v < vectors; v++)
                op->by_column[op->correction.columns[e] * vectors + v] +=
                    correction_at(p, e) * p->job.x[v * rows + row];
}

static double complex *remote_columns(const product *p) {
    return p->op->by_column + (size_t)p->op->layout->owned * p->job.vectors;
}

static void start_columns(const product *p) {
    const mom_operator *op = p->op;
    const size_t rows = op->layout->owned, vectors = p->job.vectors;
#pragma omp parallel for num_threads(op->team->threads)
    for (size_t i = 0; i < rows; i++)
        for (size_t v = 0; v < vectors; v++) op->by_column[i * vectors + v] = p->job.x[v * rows + i];
    route_start(op->to_columns, op->by_column, remote_columns(p), vectors * sizeof(double complex));
}

static void finish_rows(void *context) {
    const product *p = context;
    const mom_operator *op = p->op;
    const int vectors = p->job.vectors;
    if (p->has_blocks) near_multiply(&op->near, false, vectors, op->by_column, p->job.y);
    route_finish(op->to_columns, remote_columns(p), vectors * sizeof(double complex));
    if (p->has_blocks && op->layout->ghosts > 0)
        near_multiply(&op->near, true, vectors, op->by_column, p->job.y);
    if (has_correction(p)) correct_rows(p);
}

static void multiply_near_transposed(const product *p) {
    const mom_operator *op = p->op;
    const size_t rows = op->layout->owned, vectors = p->job.vectors;
    memset(op->by_column, 0, op->columns * vectors * sizeof *op->by_column);
    if (p->has_blocks) near_multiply_transposed(&op->near, p->job.vectors, p->job.x, op->by_column);
    if (has_correction(p)) correct_columns(p);
    route_add(op->to_columns, (const double *)remote_columns(p), (double *)op->by_column, 2 * vectors);
    for (size_t i = 0; i < rows; i++)
        for (size_t v = 0; v < vectors; v++) p->job.y[v * rows + i] = op->by_column[i * vectors + v];
}

static void radiate(void *context, local_index g, void *moments) {
    const leaf_job *job = &((const product *)context)->job;
    job->leaves->loops->radiate(job, g, moments);
}

static void receive(void *context, local_index g, int kernel, const void *locals) {
    (void)kernel;
    const leaf_job *job = &((const product *)context)->job;
    job->leaves->loops->receive(job, g, locals);
}

static void multiply_piece(product *p, operator_part part) {
    const bool has_near = p->has_blocks || has_correction(p), overlaps = has_near && !p->job.transposed;
    if (!p->has_blocks) memset(p->job.y, 0, sizeof *p->job.y * p->op->layout->owned * p->job.vectors);
    if (overlaps)
        start_columns(p);
    else if (has_near)
        multiply_near_transposed(p);
    if (part != PART_NEAR)
        engine_apply(p->op->engine, p->job.vectors,
                     &(engine_client){p, radiate, receive, overlaps ? finish_rows : NULL});
    else if (overlaps)
        finish_rows(p);
}

static void count_piece(const product *p, operator_part part) {
    mom_operator *op = p->op;
    const double corrected = has_correction(p) ? (double)op->correction.first[op->layout->owned] : 0;
    const double near_flops = 8.0 * p->job.vectors * (corrected + p->has_blocks * op->near.entries);
    const double leaf_flops = (part != PART_NEAR) * p->job.vectors * op->leaves.flops;
    op->team->flops += near_flops + leaf_flops;
    op->profile.flops[ACEFMM_PHASE_NEAR] += near_flops;
    op->profile.flops[ACEFMM_PHASE_LEAVES] += leaf_flops;
    op->profile.bytes[ACEFMM_PHASE_NEAR] +=
        p->has_blocks * (double)op->near.bytes + corrected * sizeof(double complex);
    op->profile.bytes[ACEFMM_PHASE_LEAVES] += (part != PART_NEAR) * op->leaves.bytes;
}

void operator_multiply(mom_operator *op, operator_part part, bool transposed, int vectors,
                       const double complex *x, double complex *y) {
    team *t = op->team;
    const double started = omp_get_wtime(), flops = t->flops, bytes_sent = t->bytes_sent;
    product p = {
        .op = op, .job = {.leaves = &op->leaves, .transposed = transposed}, .has_blocks = part != PART_FAR};
    if (op->correction.first) {
        p.far_share = (part == PART_FAR) - (part == PART_NEAR);
        p.whole_share = part != PART_FAR && op->values == VALUES_HOST;
    }
    for (int done = 0; done < vectors; done += op->reserved) {
        const size_t offset = (size_t)done * op->layout->owned;
        p.job.vectors = MIN(op->reserved, vectors - done);
        p.job.x = x + offset;
        p.job.y = y + offset;
        multiply_piece(&p, part);
        count_piece(&p, part);
    }
    op->counts.products += vectors;
    op->counts.seconds += omp_get_wtime() - started;
    op->counts.flops += t->flops - flops;
    op->counts.bytes_sent += t->bytes_sent - bytes_sent;
}

void operator_reset_counts(mom_operator *op) {
    const engine_profile *so_far = engine_profile_of(op->engine);
    op->counts = (operator_counts){.near_entries = op->near.entries};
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
