/* What a solve will take, known before any work starts, and the choice of solver that follows. The figures
   come from counts and typical rates, not from timing, so the choice is the same from run to run. */
#ifndef SOLVE_FORECAST_H
#define SOLVE_FORECAST_H

#include "solve/memory.h"

/* The same on all ranks. */
typedef struct solve_problem {
    global_index unknowns;
    int right_hand_sides;
    double tolerance, residual;
    double size;          /* |k| times the body's diameter */
    double mean_edge;     /* |k| times the mean edge */
    double efie_fraction; /* of the unknowns, those tested by the EFIE alone */
} solve_problem;

/* For the whole run of one frequency, operator or matrix included. Seconds are good to a factor of about
   three, since the number of iterations is a guess. */
typedef struct solve_cost {
    double bytes; /* on each rank */
    double seconds;
} solve_cost;

typedef struct solve_forecast {
    solve_cost gmres, lu;
    double memory;      /* bytes that each rank can count on */
    bool prefers_lu;    /* it fits, and is faster or safer */
    const char *reason; /* static text, such as "the body is small in wavelengths" */
} solve_forecast;

/* Collective. */
acefmm_status solve_forecast_of(team *t, const solve_problem *problem, solve_forecast *forecast);

#endif
