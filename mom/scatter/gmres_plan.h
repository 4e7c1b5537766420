/* One frequency, planned for GMRES but not yet filled: its operator without near values, and the patches of
   its preconditioner without their inverses. From these its memory is counted. */
#ifndef SCATTER_GMRES_PLAN_H
#define SCATTER_GMRES_PLAN_H

#include "operator/operator.h"
#include "solve/preconditioner.h"

/* Bytes, the process's own included. The same on all ranks. */
typedef struct memory_need {
    double peak;       /* that is forecast for the rank that takes the most */
    double least;      /* without which that rank cannot run */
    double mean_least; /* the same, over all ranks */
} memory_need;

/* A zeroed plan is empty. The operator points at its pool, so a plan must not move. */
typedef struct gmres_plan {
    pool operator_memory, solver_memory;
    int frequency, waves; /* that it is for */
    mom_operator *op;
    preconditioner inverse;
    int most_vectors, most_kept; /* as in solve_settings */
    memory_need need;
    double planning_bytes; /* the most that planning took on this rank */
    double seconds;        /* that it took */
} gmres_plan;

struct scatter_run;

/* Collective. Makes run->plan the plan for so many waves at a frequency, keeping what it has that serves. */
acefmm_status gmres_plan_make(struct scatter_run *run, int frequency, int waves);

/* Leaves it empty. */
void gmres_plan_release(gmres_plan *plan);

#endif
