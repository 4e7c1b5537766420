/* The memory of a sweep by GMRES, and how long its Krylov basis may grow.

   All but the basis can be counted beforehand. The basis depends on the number of iterations, which nobody
   knows, so it gets an allowance in proportion to the rest, and GMRES restarts when that is used up. */
#ifndef SOLVE_GMRES_MEMORY_H
#define SOLVE_GMRES_MEMORY_H

#include "solve/gmres.h"

/* The same on all ranks, but for the rows and bytes. */
typedef struct gmres_load {
    local_index rows;
    global_index total;
    int columns; /* that are solved together or in one sweep */
    int rank;    /* of as many of them as one run of a sweep holds */

    double other_bytes;  /* all that the rank holds beside the solver's own arrays */
    double steady_bytes; /* the bulk of that, leaving out whatever depends on the number of threads */
    double available;    /* to a rank */
} gmres_load;

/* This rank's bytes, other_bytes included. */
typedef struct gmres_memory {
    double least;     /* with the narrowest blocks and shortest restart that the settings allow */
    double forecast;  /* with the basis's allowance */
    double solutions; /* not including other_bytes: what the solver holds while the client collects */
} gmres_memory;

/* Collective. Sets settings->most_vectors and most_kept. A solve then stays within the available memory if
   `least` does, and within 1.17 times the largest forecast of the ranks. */
acefmm_status gmres_memory_plan(team *t, const gmres_load *load, solve_settings *settings,
                                gmres_memory *planned);

#endif
