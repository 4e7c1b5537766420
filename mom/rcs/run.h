/* One run of the command, from the mesh file to the results. */
#ifndef RCS_RUN_H
#define RCS_RUN_H

#include "engine/engine.h"
#include "rcs/body.h"
#include "rcs/state.h"
#include "solve/forecast.h"
#include "solve/gmres.h"

/* Where the wall time goes. Those before STEP_SOLVE are the set-up. */
typedef enum run_step {
    STEP_MESH,
    STEP_PLAN,
    STEP_FILL,
    STEP_FACTOR,
    STEP_SOLVE,
    STEP_FAR_FIELD,
    STEP_OUTPUT,
    STEP_COUNT
} run_step;

/* How one frequency was solved. */
typedef struct frequency_record {
    solver_kind solver; /* SOLVER_AUTO if it was not, in this run */
    const char *preconditioner;
    solve_result result;
    double seconds;
} frequency_record;

/* This rank's totals over all products. */
typedef struct product_costs {
    double count, seconds, flops, bytes_sent;
    engine_profile phases;
} product_costs;

typedef struct run {
    team *team;
    const settings *settings;
    pool memory;
    body body;
    solve_forecast forecast; /* for the highest frequency */
    double estimated_bytes;

    bool *solved; /* [frequency][wave], by an earlier run */
    double waves_to_solve, waves_done;
    frequency_record *frequencies;
    int unconverged; /* frequencies */

    /* On rank 0 only. */
    amplitude *results;
    output outputs[OUTPUT_KINDS];
    state state;

    double idle_bytes; /* resident before any work */
    double step_seconds[STEP_COUNT], step_began;
    product_costs products;
} run;

/* Collective. Does all that the settings ask for, and fails on all ranks or none. */
acefmm_status run_command(team *t, const settings *s);

/* Charges the time since the last such call to `step`. */
void run_charge(run *r, run_step step);

/* Collective. The solver for a frequency in Hz, and what it will take. */
acefmm_status frequency_forecast(run *r, double frequency, solve_forecast *forecast, solver_kind *solver);

/* Collective. Solves the waves that are left at one frequency. A solve that does not converge is counted in
   the run, and is no failure. */
acefmm_status frequency_solve(run *r, int frequency);

/* Collective. */
acefmm_status report_write(run *r);

/* The most that this process has had in memory so far, in bytes. */
double resident_peak(void);

#endif
