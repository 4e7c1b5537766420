#include "scatter/gmres_plan.h"

#include "operator/basis/rwg.h"
#include "scatter/run_memory.h"
#include "scatter/wave_rank.h"
#include "solve/block_gmres.h"
#include "solve/gmres_memory.h"
#include "solve/policy.h"
#include "system/system.h"
#include "system/weak_identity.h"

#include <omp.h>

void gmres_plan_release(gmres_plan *plan) {
    pool_release(&plan->solver_memory);
    pool_release(&plan->operator_memory);
    *plan = (gmres_plan){0};
}

static acefmm_status plan_operator(scatter_run *run, int frequency) {
    METER(meter, run_memory_ceiling(run));
    const scatter_request *r = &run->request;
    const double hertz = r->frequencies.values[frequency], k = wavenumber_at(hertz);
    gmres_plan *plan = &run->plan;
    body *b = &run->body;
    acefmm_options options = r->options;
    options.precision = policy_precision(&options, r->problem.residual);
    options.tolerance = run->tolerance;
    options.tune = options.tune && !r->problem.check_only;
    plan->frequency = frequency;
    formulation_weigh_conductor(k, run_formulation_at(run, hertz), b->count, b->mfie_trust, b->functions);
    TRY(operator_create(&run->team, &plan->operator_memory, k, &options,
                        rwg_function_set(b->functions, b->count), &plan->op));
    plan->planning_bytes = meter.peak + (double)(pool_bytes(&b->share_memory) + pool_bytes(&b->whole_memory));
    return ACEFMM_SUCCESS;
}

/* Collective. Plans the preconditioner, makes room for the products, and counts all that lasts through the
   solve. `set_up_bytes` are those needed only before it. */
static acefmm_status count_load(scatter_run *run, gmres_load *load, double *set_up_bytes) {
    const scatter_request *r = &run->request;
    gmres_plan *plan = &run->plan;
    const matrix_entries entries = system_entries(plan->op);
    const int columns = plan->waves * request_columns(r);
    *load = (gmres_load){.rows = entries.rows,
                         .total = entries.total,
                         .columns = r->problem.no_compression ? 1 : columns,
                         .available = run->machine.memory};
    TRY(wave_rank(&run->team, r, creal(entries.k), rwg_function_list(operator_function_set(plan->op)),
                  &load->rank));
    load->rank = MIN(load->rank, load->columns);
    const int vectors = MIN(load->rank, GMRES_WIDEST_STEP);
    TRY(preconditioner_plan(&plan->solver_memory, &entries, (preconditioner_kind)r->problem.preconditioner,
                            columns, &plan->inverse));
    const part_bytes op = operator_bytes(plan->op, vectors);
    const part_bytes inverse = preconditioner_bytes(&plan->inverse, vectors);
    const double share = r->frequencies.count > 1 ? (double)pool_bytes(&run->body.share_memory) : 0;
    const double beside = share + run_memory_kept(run, run->team.rank == 0);
    load->steady_bytes = op.steady + inverse.steady + beside;
    load->other_bytes = (double)(pool_bytes(&plan->operator_memory) + pool_bytes(&plan->solver_memory)) +
                        op.to_come + inverse.to_come + beside + PROCESS_BYTES;
    const double weak = r->corrects_cfie ? (double)entries.rows * WEAK_IDENTITY_BYTES : 0;
    *set_up_bytes = fmax(op.set_up + weak - inverse.to_come, inverse.set_up);
    return ACEFMM_SUCCESS;
}

static acefmm_status plan_solver(scatter_run *run) {
    const acefmm_scatter_problem *p = &run->request.problem;
    gmres_plan *plan = &run->plan;
    solve_settings settings = {.residual = p->residual,
                               .max_iterations = p->max_iterations,
                               .restart = p->restart,
                               .is_rounded = !system_entries(plan->op).needs_double};
    gmres_load load;
    gmres_memory solve;
    double set_up = 0;
    TRY(count_load(run, &load, &set_up));
    TRY(gmres_memory_plan(&run->team, &load, &settings, &solve));
    plan->most_vectors = settings.most_vectors;
    plan->most_kept = settings.most_kept;

    const double observing = solve.solutions + run_memory_observing(run, run->team.rank == 0, load.rows);
    const double outside =
        fmax(load.other_bytes + fmax(set_up, observing), plan->planning_bytes + PROCESS_BYTES);
    double most[] = {fmax(solve.forecast, outside), fmax(solve.least, outside)}, sum = most[1];
    TRY(team_reduce(&run->team, REDUCE_MAX, most, COUNT_OF(most)));
    TRY(team_reduce(&run->team, REDUCE_SUM, &sum, 1));
    plan->need = (memory_need){most[0], most[1], sum / run->team.size};
    return ACEFMM_SUCCESS;
}

acefmm_status gmres_plan_make(scatter_run *run, int frequency, int waves) {
    const double began = omp_get_wtime();
    gmres_plan *plan = &run->plan;
    if (plan->frequency != frequency) gmres_plan_release(plan);
    if (!plan->op) TRY(plan_operator(run, frequency));
    if (plan->waves != waves) {
        pool_release(&plan->solver_memory);
        plan->waves = waves;
        TRY(plan_solver(run));
    }
    plan->seconds += omp_get_wtime() - began;
    costs_charge(&run->costs, STEP_PLAN);
    return ACEFMM_SUCCESS;
}
