/* One run of the command, from the mesh file to the results. The library computes, and rank 0 writes. */
#ifndef RCS_COMMAND_H
#define RCS_COMMAND_H

#include "rcs/results.h"

typedef struct command {
    const settings *settings;
    acefmm_scatter_problem problem;
    acefmm_scatter *run;
    acefmm_scatter_info info; /* as it was after the last collective call on the run */
    bool keeps_state;
    int stopped_by; /* a signal, or zero */

    /* On rank 0 only. */
    amplitude *results;
    size_t result_count;
    output outputs[OUTPUT_KINDS];
    char state_path[PATH_MAX + sizeof STATE_SUFFIX];

    double idle_bytes;      /* resident before any work */
    double writing_seconds; /* of the curves and the currents */
} command;

/* Collective. Does all that the settings ask for, and fails on all ranks or none. If it fails because a
   signal stopped it, `*stopped_by` is that signal, and otherwise zero. */
acefmm_status command_run(const settings *s, int *stopped_by);

/* The VTK XML file (VTU) of the current is written in two halves, before and after the solve, so that no rank
   holds the mesh and the operator at once. Both calls are collective, and may fail on rank 0 alone. */
acefmm_status vtu_write_mesh(command *c);
acefmm_status vtu_write_currents(command *c);

/* The faulty edges and triangles, as another such file. Not collective; only rank 0 writes. */
acefmm_status vtu_write_faults(command *c);

/* Collective, and may fail on rank 0 alone. */
acefmm_status report_write(command *c);

/* The most that this process has had in memory so far, in bytes; 0 if the system does not tell. */
double resident_peak(void);

#endif
