/* One pass of a batch through the engine and the near field. */
#include "sum/batch.h"

#include <omp.h>
#include <string.h>

typedef struct pass {
    const plan *plan;
    const leaf *leaves;
    const leaf_loops *loops;
    leaf_job job;
    size_t input_rows, output_rows; /* the latter for one kernel */
} pass;

static void *thread_scratch(const plan *p) {
    return p->work.scratch + omp_get_thread_num() * p->work.scratch_bytes;
}

static void p2m(void *context, local_index g, void *moments) {
    const pass *p = context;
    p->loops->p2m(&p->job, &p->leaves[g], moments, thread_scratch(p->plan));
}

static void l2p(void *context, local_index g, int kernel, const void *locals) {
    const pass *p = context;
    double *outputs = p->job.points.outputs + kernel * p->output_rows * p->job.points.stride;
    p->loops->l2p(&p->job, &p->leaves[g], locals, outputs, thread_scratch(p->plan));
}

static double *ghost_items(const pass *p) {
    return p->plan->work.ordered + p->plan->layout->owned * p->input_rows;
}

static void p2p(void *context) {
    const pass *p = context;
    const workspace *w = &p->plan->work;
    const layout *l = p->plan->layout;
    route_finish(l->to_ghosts, ghost_items(p), p->input_rows * sizeof(double));
    items_to_rows(w->ordered, p->input_rows, (span){l->owned, l->ghosts}, w->inputs, p->plan->stride,
                  p->plan->setting->team.threads);
    near_apply(&p->plan->near, p->job.form, p->job.vectors, &p->job.points, w->scratch, w->scratch_bytes);
}

static pass pass_of(const batch *b) {
    const engine_plan *far = engine_plan_of(b->plan->engine);
    pass p = {.plan = b->plan,
              .leaves = far->leaves,
              .loops = SIMD_SELECT(leaf_loops, far->precision),
              .job = {.tables = b->plan->tables,
                      .form = b->form,
                      .vectors = b->vectors,
                      .points = plan_points(b->plan)},
              .input_rows = form_input_rows(b->form, b->vectors),
              .output_rows = form_output_rows(b->form, b->vectors)};
    const double complex k = b->plan->setting->kernels[0].k;
    far_form_of(b->plan->goal.form, k, &p.job.far);
    p.job.components = p.job.far.components;
    far_form_of(b->form, k, &p.job.far);
    return p;
}

static void count_work(const pass *p, acefmm_sum_info *totals) {
    setting *s = p->plan->setting;
    const double inputs = (double)p->input_rows, outputs = (double)(p->output_rows * s->kernel_count);
    const double near_flops = p->plan->near_pairs * near_pair_flops(s, p->job.form, p->job.vectors);
    const double point_bytes = sizeof(double) * (double)p->plan->layout->owned;
    double leaf_flops = 0;
    for (const leaf *g = p->leaves; g < p->leaves + engine_plan_of(p->plan->engine)->leaf_count; g++)
        leaf_flops += 2.0 * moment_count(g->order) * (g->sources * inputs + g->targets * outputs);
    totals->flops[ACEFMM_PHASE_LEAVES] += leaf_flops;
    totals->flops[ACEFMM_PHASE_NEAR] += near_flops;
    totals->bytes_moved[ACEFMM_PHASE_LEAVES] += point_bytes * (6 + inputs + 2 * outputs);
    totals->bytes_moved[ACEFMM_PHASE_NEAR] += point_bytes * (3 + inputs + 2 * outputs);
    totals->bytes_moved[ACEFMM_PHASE_EXCHANGE] += point_bytes * 7 * (inputs + outputs);
    s->team.flops += leaf_flops + near_flops;
}

acefmm_status batch_compute(batch *b) {
    plan *planned = b->plan;
    pass p = pass_of(b);
    double *exchange_seconds = &planned->totals.seconds[ACEFMM_PHASE_EXCHANGE], start = omp_get_wtime();
    TRY(batch_load(b));
    route_start(planned->layout->to_ghosts, planned->work.ordered, ghost_items(&p),
                p.input_rows * sizeof(double));
    memset(planned->work.outputs, 0,
           planned->setting->kernel_count * p.output_rows * planned->stride * sizeof(double));
    *exchange_seconds += omp_get_wtime() - start;

    engine_apply(planned->engine, b->vectors, &(engine_client){&p, p2m, l2p, p2p});
    count_work(&p, &planned->totals);
    return ACEFMM_SUCCESS;
}
