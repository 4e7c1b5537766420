#include "sum/plan.h"

#include "base/warning.h"
#include "sum/far.h"

/* A sum counts as direct from so many near pairs a result, some ten times what a good tree leaves. It takes
   long from so many seconds, at the flops a second that near pairs reach on one core with AVX2. Chosen. */
static const double direct_pairs = 2e4, long_seconds = 10, core_rate = 2e10;

static void fill_tables(leaf_tables *tables) {
    for (int n = 0; n <= MAX_ORDER + 1; n++) tables->norms[n] = sqrt(2.0 * n + 1);
    for (int n = 1; n <= MAX_ORDER; n++) {
        tables->rise[n] = legendre_slope(n, n - 1) / n;
        tables->fall[n] = n > 1 ? tables->norms[n] / tables->norms[n - 2] * (n - 1) / n : 0;
    }
    for (int degree = 0, line = 0; degree <= MAX_ORDER; degree++)
        for (int c = 0; c <= degree; c++, line++)
            for (int n = 0, b = degree - c; n + degree <= MAX_ORDER; n++) {
                tables->terms[0][line][n] = (uint16_t)moment_index(n, b, c);
                tables->terms[1][line][n] = (uint16_t)moment_index(b, n, c);
                tables->terms[2][line][n] = (uint16_t)moment_index(b, c, n);
            }
}

static acefmm_status fetch_positions(plan *p, const double *centres) {
    SCRATCH(scratch);
    const layout *l = p->layout;
    const local_index count = l->owned + l->ghosts;
    double *ordered = NULL;
    p->stride = round_up((size_t)count + MOST_LANES, 2 * MOST_LANES) + MOST_LANES; /* no power of two */
    TRY(NEW(&scratch, ordered, 3 * (size_t)count));
    TRY(NEW(&p->memory, p->positions, 3 * p->stride));
    TRY(route_fetch(l->from_caller, centres, ordered, 3 * sizeof(double)));
    TRY(route_fetch(l->to_ghosts, ordered, ordered + 3 * (size_t)l->owned, 3 * sizeof(double)));
    items_to_rows(ordered, 3, (span){0, count}, p->positions, p->stride, p->setting->team.threads);
    return ACEFMM_SUCCESS;
}

static acefmm_status plan_far_field(plan *p, const double *centres, double pair_cost) {
    setting *s = p->setting;
    TRY(far_create(s, &p->memory, p->goal.form, centres, p->goal.aim, pair_cost, &p->engine));
    p->layout = engine_plan_of(p->engine)->layout;
    p->near_pairs = layout_near_pairs(p->layout);
    p->near_flops = p->near_pairs * near_pair_flops(s, p->goal.form, 1);
    return team_reduce(&s->team, REDUCE_SUM, &p->near_flops, 1);
}

/* Before the near field is planned, which takes about as long as it will. */
static void warn_if_direct(const plan *p) {
    setting *s = p->setting;
    const double pairs = p->near_flops / near_pair_flops(s, p->goal.form, 1);
    const double seconds = p->near_flops / core_rate / s->team.size / s->team.threads;
    const bool was_asked = s->options.leaf_size > 0 || s->options.box_size > 0;
    if (was_asked || s->has_warned_of_time || pairs < direct_pairs * (double)s->all_results ||
        seconds < long_seconds)
        return;
    s->has_warned_of_time = true;
    warning_print(
        &s->team, &s->options,
        "%.2g pairs of this sum are summed directly, so each apply will take roughly %.0f s. No expansions "
        "that keep the tolerance are cheaper and fit in %.2g GB a rank: check the kernel and the unit of the "
        "points, loosen the tolerance, or use more ranks",
        pairs, seconds, 1e-9 * s->memory);
}

static acefmm_status plan_the_rest(plan *p, const double *centres) {
    const size_t results = (size_t)p->setting->kernel_count * FIELD_COUNT;
    warn_if_direct(p);
    TRY(fetch_positions(p, centres));
    TRY(NEW(&p->memory, p->tables, 1));
    TRY(NEW(&p->memory, p->least_gains, results));
    for (size_t i = 0; i < results; i++) p->least_gains[i] = INFINITY;
    fill_tables(p->tables);
    const point_rows points = plan_points(p);
    TRY(near_create(&p->near, &p->memory, p->setting, p->layout, p->goal.form, p->goal.aim, &points));
    return plan_reserve(p, 1);
}

acefmm_status plan_create(setting *s, plan_goal goal, const double *centres, double pair_cost,
                          plan **created) {
    pool memory = {0};
    plan *p = *created = NULL;
    TRY(NEW(&memory, p, 1));
    *p = (plan){.memory = memory, .setting = s, .goal = goal};
    acefmm_status status = plan_far_field(p, centres, pair_cost);
    const bool is_wanted = status == ACEFMM_SUCCESS && p->near_flops <= goal.most_flops;
    if (is_wanted) status = plan_the_rest(p, centres);
    if (is_wanted && status == ACEFMM_SUCCESS)
        *created = p;
    else
        plan_destroy(p);
    return status;
}

void plan_destroy(plan *p) {
    if (!p) return;
    pool_release(&p->work.memory);
    pool_release(&p->memory);
}

static size_t scratch_bytes(const plan *p, int vectors) {
    const engine_plan *far = engine_plan_of(p->engine);
    size_t stride = 0;
    for (local_index g = 0; g < far->leaf_count; g++) stride = MAX(stride, (size_t)far->leaves[g].stride);
    const size_t leaf_bytes = leaf_scratch_rows(p->goal.form, vectors) * stride * real_bytes(far->precision);
    return MAX(leaf_bytes, pair_scratch_bytes(p->goal.form, vectors));
}

acefmm_status plan_reserve(plan *p, int vectors) {
    workspace *w = &p->work;
    if (vectors <= w->vectors) return ACEFMM_SUCCESS;
    pool_release(&w->memory);
    *w = (workspace){.scratch_bytes = scratch_bytes(p, vectors)};
    setting *s = p->setting;
    const size_t inputs = form_input_rows(p->goal.form, vectors);
    const size_t outputs = s->kernel_count * form_output_rows(p->goal.form, vectors);
    const size_t widest = MAX(inputs, outputs);
    TRY(NEW(&w->memory, w->columns, widest));
    const size_t results = (size_t)s->kernel_count * vectors * FIELD_COUNT;
    TRY(NEW(&w->memory, w->magnitudes, results));
    TRY(NEW(&w->memory, w->partial_sums, 2 * results));
    TRY(NEW(&w->memory, w->staged, widest * s->elements));
    TRY(NEW(&w->memory, w->ordered, widest * p->stride));
    TRY(NEW(&w->memory, w->inputs, inputs * p->stride));
    TRY(NEW(&w->memory, w->outputs, outputs * p->stride));
    TRY(NEW_BYTES(&w->memory, w->scratch, s->team.threads, w->scratch_bytes));
    TRY(route_reserve(p->layout->from_caller, widest * sizeof(double)));
    TRY(route_reserve(p->layout->to_ghosts, inputs * sizeof(double)));
    TRY(engine_reserve(p->engine, vectors));
    TRY(team_check(&s->team));
    w->vectors = vectors;
    return ACEFMM_SUCCESS;
}

acefmm_status plan_centres(const plan *p, pool *owner, double **centres) {
    SCRATCH(scratch);
    const layout *l = p->layout;
    double *ordered = NULL;
    TRY(NEW(&scratch, ordered, 3 * (size_t)l->owned));
    TRY(NEW(owner, *centres, 3 * (size_t)p->setting->elements));
    TRY(route_reserve(l->from_caller, 3 * sizeof(double)));
    TRY(team_check(&p->setting->team));
    rows_to_items(p->positions, p->stride, (span){0, l->owned}, ordered, 3, p->setting->team.threads);
    route_return(l->from_caller, ordered, *centres, 3 * sizeof(double));
    return ACEFMM_SUCCESS;
}

void plan_describe(const plan *p, acefmm_sum_info *info) {
    const engine_plan *far = engine_plan_of(p->engine);
    const engine_profile *profile = engine_profile_of(p->engine);
    *info = p->totals;
    info->source_count = p->setting->sources;
    info->result_count = p->setting->results.count;
    info->bytes = (int64_t)(pool_bytes(&p->memory) + pool_bytes(&p->work.memory));
    info->near_pairs = (int64_t)p->near_pairs;
    info->depth = far->depth;
    info->precision = far->precision == SINGLE ? ACEFMM_PRECISION_SINGLE : ACEFMM_PRECISION_DOUBLE;
    info->threads = p->setting->team.threads;
    for (local_index g = 0; g < far->leaf_count; g++) info->order = MAX(info->order, far->leaves[g].order);
    for (int phase = 0; phase < ACEFMM_PHASE_SLOTS; phase++) {
        info->seconds[phase] += profile->seconds[phase];
        info->flops[phase] += profile->flops[phase];
        info->bytes_moved[phase] += profile->bytes[phase];
    }
}
