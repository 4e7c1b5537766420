/* The few things that the command's ranks do together outside the library. */
#ifndef RCS_RANKS_H
#define RCS_RANKS_H

#include "rcs/failure.h"

/* Starts MPI. */
acefmm_status ranks_start(void);

/* Collective. Returns the status of the lowest rank that failed, and leaves its message, on every rank. */
acefmm_status ranks_agree(acefmm_status status);

/* Collective. The largest of the ranks' values. */
int ranks_largest(int value);

/* Collective. On rank 0, `all` receives `bytes` from each rank. */
acefmm_status ranks_gather(const void *own, int bytes, void *all);

/* Collective. Waits for rank 0 to have said why a run failed: mpirun kills all ranks once one exits with an
   error. */
void ranks_end(void);

#endif
