/* The two ends of a sweep at one frequency: incident waves become right-hand sides, and solutions become
   results, saved state and currents. */
#ifndef RCS_SCATTERING_H
#define RCS_SCATTERING_H

#include "rcs/run.h"
#include "solve/sweep.h"

typedef struct scattering {
    run *run;
    int frequency;
    double k;
    int *waves, wave_count;       /* that are left to solve */
    function_list functions;      /* in the order of the solver's rows */
    const local_index *triangles; /* [function][2], if currents are to be written */
    int waves_in_flight;          /* excited, and not yet collected */
    double least_residual;        /* of any solution: what LU leaves, which its sweep does not know */
} scattering;

sweep_client scattering_client(scattering *z);

/* A progress callback for GMRES, whose context is the scattering. */
void scattering_show_progress(void *context, const solve_result *so_far);

#endif
