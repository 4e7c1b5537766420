/* What a run will take, said before its long steps start.

   The memory of LU follows from counts. That of GMRES depends on the tree that the planner finds for the
   mesh, so the frequencies at both ends of a band are planned here. The low end has the most in double
   precision and the larger preconditioner, and the high end the largest expansions. */
#include "scatter/run_memory.h"

#include <omp.h>

/* Planning takes time and memory of its own, so GMRES is refused without it if even typical rates come to
   this many times the memory. The leanest bodies, plates and spheres, take over half of those rates; to check
   that, compare forecast_gmres with the peaks that tests/bench/rcs/memory.sh prints. */
static const double hopeless_factor = 2;

/* A shorter run is over before anyone has read the forecast. */
static const double least_seconds_to_tell = 1;

solver_choice run_solver_at(const scatter_run *run, double hertz) {
    const acefmm_scatter_problem *p = &run->request.problem;
    if (p->solver != ACEFMM_SOLVER_AUTO) return (solver_choice){.is_lu = p->solver == ACEFMM_SOLVER_LU};
    const solve_problem problem = run_problem_at(run, hertz);
    solver_choice choice = policy_choose_solver(&run->machine, &problem);
    if (p->max_iterations > 0) choice.patience = 0; /* the host has said when to give up */
    return choice;
}

static int solver_at(const scatter_run *run, double hertz) {
    return run_solver_at(run, hertz).is_lu ? ACEFMM_SOLVER_LU : ACEFMM_SOLVER_GMRES;
}

solve_cost run_cost_at(const scatter_run *run, double hertz) {
    const solve_problem problem = run_problem_at(run, hertz);
    return (solver_at(run, hertz) == ACEFMM_SOLVER_LU ? forecast_lu : forecast_gmres)(&run->machine,
                                                                                      &problem);
}

/* From a solver's own bytes. */
static memory_need need_beside(const scatter_run *run, double bytes) {
    const local_index rows = run->body.facts.unknowns / run->team.size + 1;
    double of_rank[2];
    for (int is_first = 0; is_first < 2; is_first++)
        of_rank[is_first] = bytes + PROCESS_BYTES + run_memory_kept(run, is_first) +
                            run_memory_observing(run, is_first, rows);
    return (memory_need){of_rank[1], of_rank[1], of_rank[0] + (of_rank[1] - of_rank[0]) / run->team.size};
}

/* A frequency between the two that were planned takes the larger of their needs. */
static memory_need need_at(const scatter_run *run, double hertz) {
    const planned_end *ends = run->planned;
    if (solver_at(run, hertz) == ACEFMM_SOLVER_LU || ends[0].hertz == 0)
        return need_beside(run, run_cost_at(run, hertz).bytes);
    if (hertz == ends[0].hertz || hertz == ends[1].hertz) return ends[hertz == ends[1].hertz].need;
    return ends[ends[1].need.peak > ends[0].need.peak].need;
}

acefmm_scatter_forecast run_forecast(const scatter_run *run, double hertz) {
    return (acefmm_scatter_forecast){
        .solver = solver_at(run, hertz),
        .bytes = fmax(need_at(run, hertz).peak, run->body.facts.preparing_bytes + PROCESS_BYTES),
        .seconds = run_cost_at(run, hertz).seconds,
        .available_bytes = run->machine.memory};
}

bool run_fits_lu(const scatter_run *run, double hertz) {
    const solve_problem problem = run_problem_at(run, hertz);
    return need_beside(run, forecast_lu(&run->machine, &problem).bytes).mean_least < run->machine.memory;
}

/* Ranks on a node share its memory, so it is their mean that must fit. */
acefmm_status run_require_memory(const scatter_run *run, double hertz, memory_need need) {
    if (run->request.problem.check_only || need.mean_least <= run->machine.memory) return ACEFMM_SUCCESS;
    const bool by_lu = solver_at(run, hertz) == ACEFMM_SOLVER_LU;
    const bool by_results = need_beside(run, 0).least - PROCESS_BYTES > need.least / 2;
    return FAIL(ACEFMM_ERROR_MEMORY,
                "%s on %d unknowns at %s needs about %s of memory on each rank, and there is %s: %s",
                by_lu ? "dense LU" : "GMRES", run->body.facts.unknowns, quantity_in("Hz", hertz).text,
                quantity_in("B", need.least).text, quantity_in("B", run->machine.memory).text,
                by_results ? "ask for fewer directions at a time"
                : by_lu    ? "use `solver` gmres"
                           : "use more nodes, or raise the job's limit");
}

/* The lowest and the highest frequency that GMRES solves, by their numbers. False if there is none. */
static bool find_gmres_ends(const scatter_run *run, int ends[2]) {
    const number_list *list = &run->request.frequencies;
    ends[0] = ends[1] = -1;
    for (int f = 0; f < list->count; f++) {
        if (solver_at(run, list->values[f]) != ACEFMM_SOLVER_GMRES) continue;
        if (ends[0] < 0 || list->values[f] < list->values[ends[0]]) ends[0] = f;
        if (ends[1] < 0 || list->values[f] > list->values[ends[1]]) ends[1] = f;
    }
    return ends[0] >= 0;
}

/* Collective. The end that is solved first is planned last, so that its plan can be kept. */
static acefmm_status plan_ends(scatter_run *run, const int ends[2]) {
    planned_end planned[2];
    TRY(body_share(&run->team, &run->body));
    costs_charge(&run->costs, STEP_MESH);
    for (int i = 0, end = ends[1] > ends[0]; i < 2; i++, end = !end) {
        TRY(gmres_plan_make(run, ends[end], request_waves(&run->request)));
        planned[end] = (planned_end){run->request.frequencies.values[ends[end]], run->plan.need};
        TRY(run_require_memory(run, planned[end].hertz, planned[end].need));
    }
    for (int end = 0; end < 2; end++) run->planned[end] = planned[end];
    return ACEFMM_SUCCESS;
}

/* Collective. A plan that the mesh or the tolerance defeats fails again in the solve, which reports it. */
static acefmm_status plan_gmres(scatter_run *run) {
    const bool check_only = run->request.problem.check_only;
    int ends[2];
    if (!find_gmres_ends(run, ends) || run->body.facts.is_unsolvable) return ACEFMM_SUCCESS;
    const double highest = run->request.frequencies.values[ends[1]];
    const memory_need typical = need_at(run, highest);
    if (typical.mean_least > hopeless_factor * run->machine.memory)
        return run_require_memory(run, highest, typical);
    const acefmm_status status = team_conclude(&run->team, plan_ends(run, ends));
    if (status != ACEFMM_SUCCESS || check_only || run->plan.frequency > 0) gmres_plan_release(&run->plan);
    if (check_only) pool_release(&run->body.share_memory);
    if (status == ACEFMM_ERROR_ARGUMENT || status == ACEFMM_ERROR_LIMIT || status == ACEFMM_ERROR_TOLERANCE)
        return ACEFMM_SUCCESS;
    if (status != ACEFMM_ERROR_MEMORY || !check_only) return status;
    message_warn(&run->messages, "the run will not fit: %s", acefmm_error_message());
    return ACEFMM_SUCCESS;
}

/* The frequency that takes the most memory. */
static double neediest_frequency(const scatter_run *run) {
    const number_list *list = &run->request.frequencies;
    double neediest = 0, most = 0;
    for (int f = 0; f < list->count; f++) {
        const double bytes = need_at(run, list->values[f]).peak;
        if (bytes > most) neediest = list->values[f];
        most = fmax(most, bytes);
    }
    return neediest;
}

static acefmm_status check_memory(scatter_run *run, double highest) {
    const solver_choice choice = run_solver_at(run, highest);
    message_sink *messages = &run->messages;
    if (choice.reason)
        message_note(messages, "choosing %s: %s", choice.is_lu ? "dense LU" : "GMRES", choice.reason);
    TRY(plan_gmres(run));
    const double neediest = neediest_frequency(run), seconds = run_cost_at(run, highest).seconds;
    const bool is_counted = solver_at(run, neediest) == ACEFMM_SOLVER_LU || run->planned[0].hertz > 0;
    const memory_need need = need_at(run, neediest);
    if (is_counted) TRY(run_require_memory(run, neediest, need));
    message_note(messages, "estimated memory: %s of %s on each rank%s; ranks: %d, threads on each: %d",
                 quantity_in("B", run_forecast(run, neediest).bytes).text,
                 quantity_in("B", run->machine.memory).text,
                 is_counted ? "" : ", by typical rates that this mesh may far exceed", run->team.size,
                 run->team.threads);
    if (seconds >= least_seconds_to_tell)
        message_note(messages, "estimated time: very roughly %s%s", quantity_of_time(seconds).text,
                     run->request.frequencies.count > 1 ? " for each frequency" : "");
    if (need.least > run->machine.memory) message_warn(messages, "the run may not fit in memory");
    return ACEFMM_SUCCESS;
}

acefmm_status run_check_forecast(scatter_run *run) {
    const interval band = number_list_bounds(&run->request.frequencies);
    const solve_problem lowest = run_problem_at(run, band.low);
    TRY(check_memory(run, band.high));
    if (run->team.threads > omp_get_num_procs())
        message_warn(&run->messages,
                     "%d threads must share %d cores: use fewer, or give mpirun --bind-to none",
                     run->team.threads, omp_get_num_procs());
    if (run_forecast(run, band.low).solver == ACEFMM_SOLVER_GMRES && policy_distrusts_gmres(&lowest))
        message_warn(&run->messages,
                     "at %s the body is only %.2g wavelengths across, where GMRES can meet its residual and "
                     "still be wrong: use `solver` lu, or a smaller `residual` and `tolerance`",
                     quantity_in("Hz", band.low).text, lowest.size / (2 * PI));
    return ACEFMM_SUCCESS;
}
