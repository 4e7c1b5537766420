/* Setting up and solving one frequency, by either solver. */
#include "scatter/frequency.h"

#include "operator/basis/rwg.h"
#include "solve/dense_lu.h"
#include "solve/preconditioner.h"
#include "system/system.h"
#include "system/weak_identity.h"

#include <omp.h>

static bool keeps_currents(const frequency_job *job) {
    const scatter_request *r = &job->run->request;
    return request_solve(r, job->frequency, 0) < (size_t)r->problem.kept_currents;
}

static sweep_client client_of(frequency_job *job) {
    return (sweep_client){job, job->wave_count * request_columns(&job->run->request), excite_waves,
                          observe_solutions};
}

static acefmm_status solve_by_lu(frequency_job *job, acefmm_scatter_report *report) {
    SCRATCH(scratch);
    scatter_run *run = job->run;
    const body *b = &run->body;
    const solve_problem problem = run_problem_at(run, run->request.frequencies.values[job->frequency]);
    matrix_entries entries;
    dense_lu lu;
    report->solver = ACEFMM_SOLVER_LU;
    gmres_plan_release(&run->plan);
    formulation_weigh_conductor(job->k, job->formulation, b->count, b->mfie_trust, b->functions);
    TRY(system_entries_of_functions(&run->team, &scratch, job->k, run->request.options.tolerance,
                                    rwg_function_set(b->functions, b->count), job->formulation.is_corrected,
                                    &entries));
    entries.needs_double = forecast_lu_needs_double(&problem);
    const acefmm_status status = dense_lu_create(&scratch, &entries, run->request.problem.residual, &lu);
    TRY(status == ACEFMM_ERROR_TOLERANCE ? ACEFMM_ERROR_CONVERGENCE : status);
    costs_charge(&run->costs, STEP_FACTOR);
    run->costs.step_seconds[STEP_FACTOR] -= lu.fill_seconds;
    run->costs.step_seconds[STEP_FILL] += lu.fill_seconds;
    progress_tell(&run->progress, ACEFMM_EVENT_SET_UP);

    job->functions = (function_list){b->functions, NULL, b->count};
    job->triangles = b->triangles;
    job->least_residual = report->residual = lu.residual;
    const sweep_client client = client_of(job);
    return sweep_by_inverse(&lu.inverse, &client);
}

/* The operator has its own copy of the functions, so after the last frequency the body's is freed early,
   unless the solve may have to begin again. */
static acefmm_status fill_operator(pool *owner, frequency_job *job, mom_operator *op) {
    scatter_run *run = job->run;
    body *b = &run->body;
    const layout *order = operator_layout(op);
    job->functions = rwg_function_list(operator_function_set(op));
    if (keeps_currents(job)) {
        local_index *triangles = NULL;
        TRY(NEW(owner, triangles, 2 * (size_t)order->owned));
        TRY(route_fetch(order->from_caller, b->triangles, triangles, 2 * sizeof *triangles));
        job->triangles = triangles;
    }
    TRY(solution_check_begin(op, &job->check));
    if (job->frequency == run->last_frequency && job->patience == 0 && !job->check.op)
        pool_release(&b->share_memory);
    const kept_sweep sweep = {job->frequency, job->waves, order->from_caller, order->owned};
    TRY(keeper_open_journal(run, owner, sweep, &job->journal));
    costs_charge(&run->costs, STEP_PLAN);
    TRY(job->formulation.is_corrected ? weak_identity_fill_near(op) : operator_fill_near(op));
    costs_charge(&run->costs, STEP_FILL);
    return ACEFMM_SUCCESS;
}

static acefmm_status iterate(frequency_job *job, const linear_map *matrix, const linear_map *inverse,
                             acefmm_scatter_report *report) {
    scatter_run *run = job->run;
    const acefmm_scatter_problem *p = &run->request.problem;
    const sweep_client client = client_of(job);
    const solve_settings limits = {.residual = p->residual,
                                   .max_iterations = job->patience > 0 ? job->patience : p->max_iterations,
                                   .restart = p->restart,
                                   .is_rounded = !system_entries(run->plan.op).needs_double,
                                   .most_vectors = run->plan.most_vectors,
                                   .most_kept = run->plan.most_kept,
                                   .progress = progress_tell_iteration,
                                   .progress_context = &run->progress,
                                   .journal = job->journal};
    solve_result result = {0};
    const acefmm_status status =
        p->no_compression
            ? sweep_separately(matrix, inverse, &limits, &client, request_columns(&run->request), &result)
            : sweep_by_gmres(matrix, inverse, &limits, &client, &result);
    report->iterations = result.iterations;
    report->products = result.products;
    report->residual = result.residual;
    const bool gave_up =
        status == ACEFMM_ERROR_CONVERGENCE && result.residual > p->residual && run->progress.in_flight == 0;
    return gave_up ? ACEFMM_SUCCESS : status;
}

static acefmm_status solve_by_gmres(frequency_job *job, acefmm_scatter_report *report) {
    SCRATCH(scratch);
    scatter_run *run = job->run;
    gmres_plan *plan = &run->plan;
    report->solver = ACEFMM_SOLVER_GMRES;
    TRY(gmres_plan_make(run, job->frequency, job->wave_count));
    TRY(run_require_memory(run, run->request.frequencies.values[job->frequency], plan->need));
    mom_operator *op = plan->op;
    TRY(fill_operator(&scratch, job, op));
    const matrix_entries entries = system_entries(op);
    TRY(preconditioner_fill(&scratch, &entries, &plan->inverse));
    report->preconditioner = (int)plan->inverse.kind;
    costs_charge(&run->costs, STEP_FACTOR);
    progress_tell(&run->progress, ACEFMM_EVENT_SET_UP);

    stoppable_matrix stoppable = {system_map(op), &run->progress};
    const linear_map matrix = stoppable_map(&stoppable);
    const acefmm_status status = iterate(job, &matrix, &plan->inverse.map, report);
    costs_add_products(&run->costs, op);
    if (status == STATUS_GIVES_WAY && job->journal) TRY(job->journal->clear(job->journal->context));
    return status;
}

static void conclude(scatter_run *run, int frequency, const acefmm_scatter_report *report) {
    const quantity at = quantity_in("Hz", run->request.frequencies.values[frequency]),
                   took = quantity_of_time(report->seconds);
    run->reports[frequency] = *report;
    if (report->residual > run->request.problem.residual) {
        run->unconverged++;
        message_warn(&run->messages, "%s: not converged, residual %.2e after %lld iterations", at.text,
                     report->residual, (long long)report->iterations);
    } else if (report->solver == ACEFMM_SOLVER_LU)
        message_note(&run->messages, "%s: solved by LU in %s, residual %.1e", at.text, took.text,
                     report->residual);
    else
        message_note(&run->messages,
                     "%s: solved by GMRES in %s, %lld iterations, %lld products, residual %.1e", at.text,
                     took.text, (long long)report->iterations, (long long)report->products, report->residual);
}

/* Those of a batch that an earlier run left unfinished come first. */
static acefmm_status list_waves(pool *owner, frequency_job *job) {
    SCRATCH(scratch);
    const scatter_request *r = &job->run->request;
    const solve_keeper *k = &job->run->keeper;
    const int saved = k->frequency == job->frequency ? k->wave_count : 0;
    bool *is_listed = NULL;
    job->wave_count = 0;
    TRY(NEW(owner, job->waves, request_waves(r)));
    TRY(NEW(&scratch, is_listed, request_waves(r)));
    for (int i = 0; i < saved + request_waves(r); i++) {
        const int wave = i < saved ? k->waves[i] : i - saved;
        if (!is_listed[wave] && !job->run->solved[request_solve(r, job->frequency, wave)])
            job->waves[job->wave_count++] = wave;
        is_listed[wave] = true;
    }
    return ACEFMM_SUCCESS;
}

/* After GMRES has given way: forgets its solve, and lists the waves that are left. */
static acefmm_status begin_again(pool *owner, frequency_job *job) {
    scatter_run *run = job->run;
    costs_charge(&run->costs, STEP_SOLVE);
    gmres_plan_release(&run->plan);
    run->progress.in_flight = 0;
    run->progress.way = 0;
    if (run->keeper.frequency == job->frequency) run->keeper.wave_count = 0;
    *job = (frequency_job){
        .run = run, .frequency = job->frequency, .k = job->k, .formulation = job->formulation};
    progress_tell(&run->progress, ACEFMM_EVENT_FREQUENCY);
    return list_waves(owner, job);
}

/* Each turn tightens the product, down to a limit, or ends in LU. */
static acefmm_status solve_as_chosen(pool *owner, frequency_job *job, solver_choice choice,
                                     acefmm_scatter_report *report) {
    scatter_run *run = job->run;
    while (!choice.is_lu) {
        job->patience = choice.patience;
        const acefmm_status status = solve_by_gmres(job, report);
        if (status != STATUS_GIVES_WAY) return status;
        const bool may_tighten = job->tightening > 0 && run->tolerance > OPERATOR_TIGHTEST_TOLERANCE;
        choice.is_lu = !may_tighten;
        if (may_tighten) {
            run->tolerance = fmax(OPERATOR_TIGHTEST_TOLERANCE, job->tightening * run->tolerance);
            message_note(&run->messages,
                         "this fine mesh needs a more exact product: solving again, at a tolerance of %.1e",
                         run->tolerance);
        } else
            message_note(&run->messages, "GMRES does not reach the solution soon, so dense LU takes over");
        TRY(begin_again(owner, job));
    }
    report->preconditioner = ACEFMM_PRECONDITIONER_AUTO;
    return solve_by_lu(job, report);
}

acefmm_status run_solve_frequency(scatter_run *run, int frequency) {
    SCRATCH(scratch);
    const scatter_request *r = &run->request;
    const double began = omp_get_wtime(), hertz = r->frequencies.values[frequency];
    frequency_job job = {.run = run,
                         .frequency = frequency,
                         .k = wavenumber_at(hertz),
                         .formulation = run_formulation_at(run, hertz)};
    TRY(list_waves(&scratch, &job));
    if (job.wave_count == 0) return ACEFMM_SUCCESS;
    progress_begin_frequency(&run->progress, frequency, run_work_at(run, frequency));
    progress_tell(&run->progress, ACEFMM_EVENT_FREQUENCY);
    TRY(progress_go_on(&run->progress));

    acefmm_scatter_report report = {0};
    const double planned_before = run->plan.frequency == frequency ? run->plan.seconds : 0;
    TRY(solve_as_chosen(&scratch, &job, run_solver_at(run, hertz), &report));
    costs_charge(&run->costs, STEP_SOLVE);
    gmres_plan_release(&run->plan);
    report.seconds = planned_before + omp_get_wtime() - began;
    conclude(run, frequency, &report);
    return ACEFMM_SUCCESS;
}
