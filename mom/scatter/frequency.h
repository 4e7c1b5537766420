/* One frequency of a run, and the two ends of its sweep: the excitation turns waves into right-hand sides,
   and the observers turn solutions into far fields and currents. */
#ifndef SCATTER_FREQUENCY_H
#define SCATTER_FREQUENCY_H

#include "scatter/run.h"
#include "solve/sweep.h"
#include "system/solution_check.h"

/* The status with which GMRES unwinds when it is to give way, to LU or to a tighter product. Like
 * STATUS_STOPPED, no solver knows it. */
#define STATUS_GIVES_WAY ((acefmm_status)(-2))

typedef struct frequency_job {
    scatter_run *run;
    int frequency;
    double k;
    formulation formulation;
    int patience;                 /* as in solver_choice, while GMRES solves */
    solution_check check;         /* of GMRES; zeroed for LU */
    double tightening;            /* that a solution has called for, or 0 */
    int *waves, wave_count;       /* that are left to solve; each takes request_columns of the sweep */
    function_list functions;      /* in the order of the solver's rows */
    const local_index *triangles; /* [function][2], in that order; needed only if currents are kept */
    double least_residual;        /* of any solution: what LU leaves, which its sweep does not know */
    const solve_journal *journal; /* null unless GMRES solves it, in a run with a checkpoint */
} frequency_job;

/* The waves of one chunk of the sweep's columns. */
typedef struct wave_chunk {
    const int *waves;
    int count;
    direction directions[SWEEP_CHUNK];
    wave_request request; /* points into the chunk */
} wave_chunk;

void wave_chunk_set(wave_chunk *chunk, const frequency_job *job, int first_column, int columns);

/* The two calls of a sweep_client whose context is a frequency_job. Both are collective. */
acefmm_status excite_waves(void *context, int first, int count, double complex *b);
acefmm_status observe_solutions(void *context, int first, int count, const double complex *x,
                                double residual);

#endif
