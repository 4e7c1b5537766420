/* The journal of a run's solves (solve/journal.h). It decides how much may be saved, and brings vectors to
   rank 0's checkpoint in the order of the mesh's unknowns, which does not depend on the ranks. */
#ifndef SCATTER_SOLVE_KEEPER_H
#define SCATTER_SOLVE_KEEPER_H

#include "base/route.h"
#include "solve/journal.h"

struct scatter_run;

typedef struct solve_keeper {
    bool is_on;     /* the run has a checkpoint */
    uint64_t stamp; /* of all that gives saved vectors their meaning, beyond the checkpoint's header */

    /* The batch that an earlier run left unfinished, if wave_count is not zero. */
    int frequency, wave_count, *waves;

    /* Rank 0's decide. */
    double share;                  /* of the run's time that saving may take */
    double began, committed, mark; /* by omp_get_wtime */
    double spent;                  /* seconds, in all */
    double write_seconds, written_bytes;
    bool has_failed;
} solve_keeper;

/* Collective, before the checkpoint is opened and after the body is shared. */
acefmm_status keeper_start(struct scatter_run *run);

/* Collective, once the run knows which solves have results. Looks for an unfinished batch, and marks all its
   waves as unsolved. */
acefmm_status keeper_find_batch(struct scatter_run *run);

/* The sweep of one frequency. Its waves must begin with the keeper's, if those are of this frequency. */
typedef struct kept_sweep {
    int frequency;
    const int *waves;
    route *from_share; /* items: the body's share; slots: the solver's rows */
    local_index rows;
} kept_sweep;

/* Collective. The journal lives as long as `owner`, and is null if the run has no checkpoint. */
acefmm_status keeper_open_journal(struct scatter_run *run, pool *owner, kept_sweep sweep,
                                  const solve_journal **journal);

#endif
