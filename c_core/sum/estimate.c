/* The error of an apply, from rows that are summed directly in double precision. */
#include "sum/batch.h"

#include <omp.h>

enum { ROWS_AT_ONCE = 32 }; /* for one packing of the sources, which then costs little */

/* Over the sources that this rank owns, for one kernel. */
static void sum_rows(const plan *p, const pair_job *job, span targets, void *scratch) {
    const int capacity = PACK_BYTES / sizeof(double);
    pair_block block = {.targets = targets, .run_count = 1};
    for (local_index first = 0; first < p->layout->owned; first += capacity) {
        block.source_count = MIN(capacity, p->layout->owned - first);
        block.runs[0] = (span){first, block.source_count};
        p->near.loops[DOUBLE]->sum(job, &block, scratch);
    }
}

/* `exact` has a row for each column of outputs. Pure targets take part as sources without strength. */
static acefmm_status sum_sample(const batch *b, pool *scratch, const sample *rows, size_t width,
                                double **exact) {
    const plan *p = b->plan;
    setting *s = p->setting;
    const size_t stride = (size_t)rows->count;
    pair_job job = {
        .form = b->form, .vectors = b->vectors, .sources = plan_points(p), .targets.stride = stride};
    TRY(NEW(scratch, job.targets.positions, 3 * stride));
    TRY(NEW(scratch, *exact, width * stride));
    items_to_rows(rows->positions, 3, (span){0, rows->count}, job.targets.positions, stride, 1);
    for (int k = 0; k < s->kernel_count; k++) {
        job.kernel = &s->kernels[k];
        job.targets.outputs = *exact + k * (width / s->kernel_count) * stride;
#pragma omp parallel for num_threads(s->team.threads) schedule(dynamic) if (!job.kernel->function)
        for (int first = 0; first < rows->count; first += ROWS_AT_ONCE)
            sum_rows(p, &job, (span){first, MIN(ROWS_AT_ONCE, rows->count - first)},
                     p->work.scratch + omp_get_thread_num() * p->work.scratch_bytes);
    }
    return team_reduce(&s->team, REDUCE_SUM, *exact, width * stride);
}

/* The norm comes from all the results, since a few close pairs, which a sample would miss, may dominate it.
 */
static void add_squares(const batch *b, const sample *rows, column c, const double *exact,
                        double squares[2]) {
    const setting *s = b->plan->setting;
    const double factor = 1 / b->scales[c.vector], weight = (double)s->all_results / rows->count;
    for (int i = 0; i < rows->own; i++)
        squares[0] += weight * square(factor * c.start[rows->index[i] * c.step] - exact[rows->first + i]);
    for (local_index i = 0; i < s->results.count; i++) squares[1] += square(factor * c.start[i * c.step]);
}

acefmm_status batch_estimate_error(batch *b, const sample *rows, double *error) {
    SCRATCH(scratch);
    setting *s = b->plan->setting;
    TRY(batch_load(b));
    const size_t width = batch_columns(b, false), entries = form_output_rows(b->form, 1);
    const size_t results = width / entries * FIELD_COUNT; /* (kernel, vector, field) */
    double *exact = NULL, *squares = NULL;                /* for each result, of its error and of itself */
    TRY(NEW(&scratch, squares, 2 * results));
    TRY(sum_sample(b, &scratch, rows, width, &exact));
    for (size_t j = 0; j < width; j++) {
        const column c = b->plan->work.columns[j];
        if (c.start)
            add_squares(b, rows, c, exact + j * rows->count,
                        squares + 2 * (j / entries * FIELD_COUNT + c.field));
    }
    TRY(team_reduce(&s->team, REDUCE_SUM, squares, 2 * results));
    for (size_t i = 0; i < results; i++) {
        const double ratio = squares[2 * i] == 0 ? 0 : sqrt(squares[2 * i] / squares[2 * i + 1]);
        *error = fmax(*error, isnan(ratio) ? INFINITY : ratio);
    }
    return ACEFMM_SUCCESS;
}
