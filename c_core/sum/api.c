/* The public calls of acefmm/sum.h. */
#include "base/host.h"
#include "base/options.h"
#include "sum/estimate.h"
#include "sum/plan_set.h"

#include <omp.h>
#include <string.h>

enum { USUAL_SAMPLES = 200 }; /* rows, which find an evenly spread error to 5% */

struct acefmm_sum {
    pool memory;
    setting setting;
    plan_set plans;
};

static acefmm_status no_sum(void) {
    return FAIL(ACEFMM_ERROR_STATE, "the sum has not been created, or has been destroyed");
}

/* Ends what host_enter began. */
static acefmm_status conclude(team *t, acefmm_status status) {
    status = team_conclude(t, status);
    host_leave(t->threads);
    return status;
}

static acefmm_status build(acefmm_sum *sum, const acefmm_sum_problem *given, bool infer_at,
                           const acefmm_options *options) {
    SCRATCH(scratch);
    const double start = omp_get_wtime(), *centres = NULL;
    acefmm_sum_problem problem = ACEFMM_SUM_PROBLEM_INIT;
    TRY(sized_struct_read(given, &problem, sizeof problem, "acefmm_sum_problem"));
    if (infer_at) {
        global_index has_targets = problem.targets != NULL || problem.target_count != 0;
        TRY(team_reduce_indices(&sum->setting.team, REDUCE_MAX, &has_targets, 1));
        problem.at = has_targets ? ACEFMM_AT_TARGETS : ACEFMM_AT_SOURCES;
    }
    form f;
    TRY(setting_read(&sum->setting, &sum->memory, &scratch, &problem, options, &centres));
    TRY(form_read(&sum->setting.kernels[0], problem.fields, &f));
    TRY(plan_set_create(&sum->setting, f, centres, &sum->plans));
    sum->plans.setup_seconds = omp_get_wtime() - start;
    return ACEFMM_SUCCESS;
}

static acefmm_status allocate(acefmm_sum **sum, const team *t) {
    pool memory = {0};
    TRY(NEW(&memory, *sum, 1));
    **sum = (acefmm_sum){.memory = memory, .setting.team = *t};
    return ACEFMM_SUCCESS;
}

static acefmm_status create(acefmm_sum **created, const acefmm_sum_problem *problem, bool infer_at,
                            const acefmm_options *options, int comm) {
    if (created) *created = NULL;
    team opened;
    TRY(team_open(&opened, comm, options_threads(options)));
    host_enter(opened.threads);
    acefmm_sum *sum = NULL;
    acefmm_status status =
        created ? allocate(&sum, &opened) : FAIL(ACEFMM_ERROR_ARGUMENT, "the address for the sum is null");
    if (sum) status = build(sum, problem, infer_at, options);
    status = conclude(sum ? &sum->setting.team : &opened, status);
    if (!sum)
        team_close(&opened);
    else if (status != ACEFMM_SUCCESS)
        acefmm_sum_destroy(&sum);
    else
        *created = sum;
    return status;
}

acefmm_status acefmm_sum_create(acefmm_sum **sum, const acefmm_kernel *kernel, int64_t source_count,
                                const double *sources, int64_t target_count, const double *targets,
                                const acefmm_options *options, int comm) {
    acefmm_sum_problem problem = ACEFMM_SUM_PROBLEM_INIT;
    problem.kernels = kernel;
    problem.sources = sources;
    problem.targets = targets;
    problem.source_count = source_count;
    problem.target_count = target_count;
    return create(sum, &problem, true, options, comm);
}

acefmm_status acefmm_sum_create_problem(acefmm_sum **sum, const acefmm_sum_problem *problem,
                                        const acefmm_options *options, int comm) {
    return create(sum, problem, false, options, comm);
}

/* Leaves `b` just before the first batch of `fields`. */
static acefmm_status prepare(acefmm_sum *sum, const acefmm_sum_fields *given, acefmm_sum_fields *fields,
                             batch *b) {
    TRY(fields_read(&sum->setting, given, fields, b));
    TRY(plan_set_widen(&sum->plans, b->form));
    b->plan = sum->plans.usual;
    return plan_reserve(b->plan, MIN(fields->vectors, MOST_VECTORS));
}

static bool next_batch(batch *b) {
    b->first += b->vectors;
    b->vectors = MIN(b->fields->vectors - b->first, MOST_VECTORS);
    return b->vectors > 0;
}

static acefmm_status apply(acefmm_sum *sum, const acefmm_sum_fields *given) {
    acefmm_sum_fields fields;
    batch b;
    TRY(prepare(sum, given, &fields, &b));
    while (next_batch(&b)) TRY(plan_set_apply(&sum->plans, &b));
    sum->plans.usual->totals.applies++;
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_sum_apply_fields(acefmm_sum *sum, const acefmm_sum_fields *fields) {
    if (!sum) return no_sum();
    host_enter(sum->setting.team.threads);
    return conclude(&sum->setting.team, apply(sum, fields));
}

acefmm_status acefmm_sum_apply(acefmm_sum *sum, const void *strengths, void *values) {
    acefmm_sum_fields fields = ACEFMM_SUM_FIELDS_INIT;
    fields.strengths = strengths;
    fields.values = values;
    return acefmm_sum_apply_fields(sum, &fields);
}

static acefmm_status estimate(acefmm_sum *sum, const acefmm_sum_fields *given, int samples, double *error) {
    if (samples < 0 || !error)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "an error estimate needs zero or more samples, and a place for its result");
    acefmm_sum_fields fields;
    batch b;
    TRY(team_require_same(&sum->setting.team, &samples, sizeof samples, "the number of samples"));
    TRY(prepare(sum, given, &fields, &b));
    *error = 0;
    while (next_batch(&b)) TRY(estimate_stored(&b, samples > 0 ? samples : USUAL_SAMPLES, error));
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_sum_estimate_error(acefmm_sum *sum, const acefmm_sum_fields *fields, int samples,
                                        double *error) {
    if (!sum) return no_sum();
    host_enter(sum->setting.team.threads);
    return conclude(&sum->setting.team, estimate(sum, fields, samples, error));
}

acefmm_status acefmm_sum_get_info(const acefmm_sum *sum, acefmm_sum_info *info) {
    if (!sum) return no_sum();
    if (!info) return FAIL(ACEFMM_ERROR_ARGUMENT, "the address for the acefmm_sum_info is null");
    acefmm_sum_info full;
    TRY(sized_struct_read(info, &full, sizeof full, "acefmm_sum_info"));
    plan_set_describe(&sum->plans, &full);
    full.size = info->size;
    memcpy(info, &full, full.size);
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_sum_refuse(acefmm_sum *sum, const char *message) {
    if (!sum) return no_sum();
    return team_conclude(&sum->setting.team, FAIL(ACEFMM_ERROR_ARGUMENT, "%s", message ? message : ""));
}

void acefmm_sum_destroy(acefmm_sum **sum) {
    if (!sum || !*sum) return;
    acefmm_sum *ending = *sum;
    *sum = NULL;
    plan_set_destroy(&ending->plans);
    team_close(&ending->setting.team);
    pool_release(&ending->memory);
}
