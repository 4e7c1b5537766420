/* What a run will take, said before any work starts. */
#include "scatter/run.h"
#include "solve/policy.h"

#include <omp.h>

/* A run is refused if its forecast is over this many times the memory. The forecast for LU counts its arrays,
   and is exact. That for GMRES rests on typical rates and a guess at the iterations; to check the margin,
   compare estimated_bytes with peak_bytes in the reports of acefmm-rcs. */
static const double lu_memory_margin = 1, gmres_memory_margin = 2;

/* A shorter run is over before anyone has read the forecast. */
static const double least_seconds_to_tell = 1;

static solve_problem problem_at(const scatter_run *run, double hertz) {
    const scatter_request *r = &run->request;
    const body_facts *facts = &run->body.facts;
    return (solve_problem){
        .unknowns = facts->unknowns,
        .right_hand_sides = request_waves(r) * request_columns(r),
        .tolerance = r->options.tolerance,
        .residual = r->problem.residual,
        .size = wavenumber_at(hertz) * facts->measures.diagonal,
        .mean_edge = wavenumber_at(hertz) * facts->measures.mean_edge,
        .efie_fraction = r->problem.alpha == 1 ? 1 : 1 - (double)facts->closed_unknowns / facts->unknowns,
    };
}

acefmm_scatter_forecast run_forecast(const scatter_run *run, double hertz) {
    const solve_problem problem = problem_at(run, hertz);
    int solver = run->request.problem.solver;
    if (solver == ACEFMM_SOLVER_AUTO)
        solver = policy_choose_solver(&run->machine, &problem).is_lu ? ACEFMM_SOLVER_LU : ACEFMM_SOLVER_GMRES;
    const solve_cost cost =
        (solver == ACEFMM_SOLVER_LU ? forecast_lu : forecast_gmres)(&run->machine, &problem);
    return (acefmm_scatter_forecast){.solver = solver,
                                     .bytes = cost.bytes,
                                     .seconds = cost.seconds,
                                     .available_bytes = run->machine.memory};
}

bool run_fits_lu(const scatter_run *run, double hertz) {
    const solve_problem problem = problem_at(run, hertz);
    return forecast_lu(&run->machine, &problem).bytes < run->machine.memory;
}

static acefmm_status check_memory(scatter_run *run, double hertz) {
    const acefmm_scatter_problem *p = &run->request.problem;
    const acefmm_scatter_forecast f = run_forecast(run, hertz);
    const solve_problem problem = problem_at(run, hertz);
    const bool by_lu = f.solver == ACEFMM_SOLVER_LU;
    const char *name = by_lu ? "dense LU" : "GMRES";
    const quantity needed = quantity_in("B", f.bytes), available = quantity_in("B", f.available_bytes);
    message_sink *messages = &run->messages;
    if (!p->check_only && f.bytes > (by_lu ? lu_memory_margin : gmres_memory_margin) * f.available_bytes)
        return FAIL(ACEFMM_ERROR_MEMORY,
                    "%s on %d unknowns needs about %s of memory on each rank, and there is %s: %s", name,
                    run->body.facts.unknowns, needed.text, available.text,
                    by_lu ? "use `solver` gmres" : "use more nodes");
    if (p->solver == ACEFMM_SOLVER_AUTO)
        message_note(messages, "choosing %s: %s", name, policy_choose_solver(&run->machine, &problem).reason);
    message_note(messages, "estimated memory: %s of %s on each rank; ranks: %d, threads on each: %d",
                 needed.text, available.text, run->team.size, run->team.threads);
    if (f.seconds >= least_seconds_to_tell)
        message_note(messages, "estimated time: very roughly %s%s", quantity_of_time(f.seconds).text,
                     run->request.frequencies.count > 1 ? " for each frequency" : "");
    if (f.bytes > f.available_bytes) message_warn(messages, "the run may not fit in memory");
    return ACEFMM_SUCCESS;
}

acefmm_status run_check_forecast(scatter_run *run) {
    const interval band = number_list_bounds(&run->request.frequencies);
    const solve_problem lowest = problem_at(run, band.low);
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
