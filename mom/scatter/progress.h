/* Telling the host how far a run has come, and stopping the run when the host asks. */
#ifndef SCATTER_PROGRESS_H
#define SCATTER_PROGRESS_H

#include "scatter/request.h"
#include "solve/gmres.h"

/* The status with which a stopped run unwinds. It is none of the public ones, so that no solver takes it for
   a solve that gave up; the public layer turns it into ACEFMM_ERROR_CONVERGENCE. */
#define STATUS_STOPPED ((acefmm_status)(-1))

/* What is left to do at one frequency, in seconds as forecast. Only their ratios matter. */
typedef struct frequency_work {
    int waves;
    double set_up, each_wave;
} frequency_work;

typedef struct progress {
    team *team;
    const acefmm_scatter_problem *problem;
    int frequency;
    int64_t to_do, done; /* solves of this run */
    int in_flight;       /* solves that are excited, and not yet observed */
    bool stop_asked;     /* on this rank */

    double all_work, earlier_work; /* of the run, and of the frequencies before this one */
    frequency_work work;           /* of this one */
    int64_t earlier_solves;
    double way; /* the share of the work that is done on the solves in flight */
} progress;

void progress_begin_frequency(progress *p, int frequency, frequency_work work);

/* Not collective. Calls the host with an ACEFMM_EVENT_* other than an iteration. */
void progress_tell(progress *p, int event);

/* The same for an iteration, as the callback of solve_settings, whose context is the progress. */
void progress_tell_iteration(void *context, const solve_result *so_far);

/* Collective, since a rank must not leave alone just before a product, which checks for no failure. Fails if
   the host has asked to stop on any rank. Call it before new work, so that finished work is never lost. */
acefmm_status progress_go_on(const progress *p);

/* A matrix that makes no more products once the host has asked to stop. */
typedef struct stoppable_matrix {
    linear_map matrix;
    const progress *progress;
} stoppable_matrix;

/* The map lives as long as `s`. */
linear_map stoppable_map(stoppable_matrix *s);

#endif
