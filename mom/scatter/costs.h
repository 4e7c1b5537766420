/* Where one rank's time goes in a run. */
#ifndef SCATTER_COSTS_H
#define SCATTER_COSTS_H

#include "operator/operator.h"

typedef enum run_step {
    STEP_MESH,
    STEP_PLAN,
    STEP_FILL,   /* of the near or the dense matrix */
    STEP_FACTOR, /* of the preconditioner or the dense matrix */
    STEP_SOLVE,
    STEP_FAR_FIELD,
    STEP_OUTPUT, /* the checkpoint and the currents */
    STEP_COUNT
} run_step;

typedef struct run_costs {
    double step_seconds[STEP_COUNT], step_began;
    operator_counts products; /* the totals of all frequencies */
    engine_profile phases;
} run_costs;

/* Starts the clock at the beginning of a call, so that the host's time between calls goes to no step. */
void costs_start(run_costs *c);

/* Charges the time since the last charge, or since the start, to `step`. */
void costs_charge(run_costs *c, run_step step);

/* Adds all products that `op` has made. */
void costs_add_products(run_costs *c, const mom_operator *op);

#endif
