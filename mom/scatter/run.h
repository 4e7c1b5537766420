/* One scattering run: what stands behind an acefmm_scatter. */
#ifndef SCATTER_RUN_H
#define SCATTER_RUN_H

#include "scatter/body.h"
#include "scatter/checkpoint.h"
#include "scatter/costs.h"
#include "scatter/currents.h"
#include "scatter/gmres_plan.h"
#include "scatter/progress.h"
#include "scatter/solve_keeper.h"
#include "solve/policy.h"
#include "system/formulation.h"

typedef struct planned_end {
    double hertz; /* 0 if nothing was planned */
    memory_need need;
} planned_end;

typedef struct scatter_run {
    team team;
    pool memory;
    scatter_request request;
    message_sink messages;
    progress progress;
    run_costs costs;

    body body;
    solve_machine machine;
    planned_end planned[2]; /* the lowest and the highest frequency of GMRES */
    double tolerance; /* of its products: the request's, until a solution has called for a tighter one */
    gmres_plan plan;  /* of the frequency in hand; before the solve, of the first */

    bool *solved;                   /* [solve]: it has its result */
    acefmm_scatter_report *reports; /* [frequency] */
    int unconverged;                /* frequencies */
    current_stretch (*currents)[2]; /* [kept solve][incident polarisation]; null until observed */
    solve_keeper keeper;
    int last_frequency; /* that this run will solve */

    /* On rank 0 only, and only during the solve. */
    scattering_matrix *results; /* the host's array */
    checkpoint checkpoint;
} scatter_run;

/* Collective. The run must have its team, request and messages, and on rank 0 the body's mesh, which came
   from `origin` while `meter` ran. Makes that ready to solve, and checks it against the frequencies and the
   memory. */
acefmm_status run_prepare(scatter_run *run, const mesh_origin *origin, const memory_meter *meter);

/* Collective, once. Solves all that the checkpoint lacks, into rank 0's `results`. If some solves miss the
   residual, it goes on to the end and fails there with ACEFMM_ERROR_CONVERGENCE. */
acefmm_status run_solve(scatter_run *run, scattering_matrix *results);

/* Collective, after the solve, even one that was stopped. Zeroes what is not solved, changes to the host's
   time sign, and copies rank 0's `results` to the other ranks that have them. */
acefmm_status run_deliver(scatter_run *run, scattering_matrix *results);

/* The run may itself lie in its `memory`. */
void run_release(scatter_run *run);

/* Changes values for exp(+jwt) to the host's time sign. */
void run_apply_time_sign(const scatter_run *run, double complex *values, size_t count);

/* Not collective. The equation that is solved at a frequency in Hz. */
formulation run_formulation_at(const scatter_run *run, double hertz);

/* Not collective. The solver for a frequency in Hz, with a reason unless the host chose it, and what it will
 * take. The body must have unknowns. */
solver_choice run_solver_at(const scatter_run *run, double hertz);
acefmm_scatter_forecast run_forecast(const scatter_run *run, double hertz);

/* Not collective. Whether the dense matrix would fit in memory at a frequency in Hz. */
bool run_fits_lu(const scatter_run *run, double hertz);

/* Not collective. What the solvers' forecasts go by at a frequency in Hz, and that of the one chosen. */
solve_problem run_problem_at(const scatter_run *run, double hertz);
solve_cost run_cost_at(const scatter_run *run, double hertz);

/* Not collective, with the same outcome on all ranks. Fails if a frequency cannot have what it needs. */
acefmm_status run_require_memory(const scatter_run *run, double hertz, memory_need need);

/* Collective. Says what the run will take, and fails if it cannot fit in memory. */
acefmm_status run_check_forecast(scatter_run *run);

/* Not collective. What is left to do at a frequency, by its number. */
frequency_work run_work_at(const scatter_run *run, int frequency);

/* Collective. Solves the waves that are left at one frequency. A solve that does not converge is counted in
   the run, and is no failure. */
acefmm_status run_solve_frequency(scatter_run *run, int frequency);

#endif
