/* What stands behind an acefmm_scatter, and the frame of every collective call on one. */
#ifndef API_SCATTER_HANDLE_H
#define API_SCATTER_HANDLE_H

#include "api/live_set.h"
#include "scatter/run.h"

struct acefmm_scatter {
    scatter_run run;
    live_entry live;
    bool is_busy;   /* in a collective call, so that any further call comes from a callback */
    bool has_begun; /* the solve, which frees the mesh */
    bool was_stopped;
};

/* All that the ranks must agree on in a call. It has no padding. */
typedef struct scatter_call {
    int64_t kind, frequency, wave, polarisation, first, count;
} scatter_call;

enum { SCATTER_SOLVE, SCATTER_GET_MESH, SCATTER_GET_CURRENTS, SCATTER_WRITE_MESH };

/* The work of a call. `results` is where this rank wants them. */
typedef acefmm_status scatter_action(acefmm_scatter *h, const scatter_call *call, void *results);

/* Fails unless `h` is a handle that has been created and not destroyed. */
acefmm_status scatter_handle_check(const acefmm_scatter *h);

/* Collective. Checks the handle and that all ranks make the same call, acts under the library's
   floating-point modes, and gives all ranks the same status. */
acefmm_status scatter_handle_call(acefmm_scatter *h, scatter_call call, scatter_action *act, void *results);

/* Collective. Checks the host's problem and options, and copies them into the run's request. `full` receives
   the problem with its defaults, still pointing to the host's arrays. */
acefmm_status scatter_problem_read(scatter_run *run, const acefmm_scatter_problem *given,
                                   const acefmm_options *options, acefmm_scatter_problem *full);

/* Collective. On rank 0 gives the body its prepared mesh, from the file or arrays of the problem, and the
   request its name. The other ranks sleep meanwhile. */
acefmm_status scatter_mesh_load(scatter_run *run, const acefmm_scatter_problem *p, mesh_origin *origin);

/* The copy lives as long as `owner`. Null stays null. */
acefmm_status scatter_text_copy(pool *owner, const char *text, const char **copy);

#endif
