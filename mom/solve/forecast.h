/* What a solve will take, known before any work starts. The figures come from counts and typical rates, not
   from timing, so they are the same from run to run. */
#ifndef SOLVE_FORECAST_H
#define SOLVE_FORECAST_H

#include "base/memory_limit.h"

/* The same on all ranks. */
typedef struct solve_problem {
    global_index unknowns;
    int right_hand_sides;
    double rank; /* about how many of them are independent */
    bool shares_krylov_space;
    double tolerance, residual;
    double size;          /* |k| times the body's diameter */
    double mean_edge;     /* |k| times the mean edge */
    double efie_fraction; /* of the unknowns, those tested by the EFIE alone */

    /* By how much charges outweigh the rest of the matrix, which sets its condition: where the EFIE stands
       alone 1 / (k h)^2, and with the MFIE 1 / (k h), for triangles of size h. Each is an rms over all. */
    double first_kind_imbalance, second_kind_imbalance;
} solve_problem;

/* For the whole run of one frequency, operator or matrix included. Seconds are good to a factor of about
   three, since the number of iterations is a guess. */
typedef struct solve_cost {
    double bytes; /* on each rank; for GMRES only typical, and several times too low on some meshes */
    double seconds;
    double set_up_seconds; /* of those */
} solve_cost;

/* The same on all ranks, so that they all make the same choices: where ranks differ, it has the least. */
typedef struct solve_machine {
    int ranks, threads;
    double memory; /* bytes that each rank can count on */
} solve_machine;

/* Collective. */
acefmm_status solve_machine_of(team *t, solve_machine *machine);

/* Whether LU should go straight to double precision, so that its memory is known beforehand. */
bool forecast_lu_needs_double(const solve_problem *problem);

/* Of GMRES, for one right-hand side alone. */
double forecast_iterations(const solve_problem *problem);

solve_cost forecast_lu(const solve_machine *machine, const solve_problem *problem);
solve_cost forecast_gmres(const solve_machine *machine, const solve_problem *problem);

#endif
