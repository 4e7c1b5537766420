/* Living inside someone else's program. */
#ifndef BASE_HOST_H
#define BASE_HOST_H

#include <stdbool.h>

/* Brackets the work of a public call. In between, this thread and its `threads` OpenMP workers round to
   nearest and trap nothing, and BLAS keeps to the thread that calls it. In a forked child that has lost its
   workers, each parallel region gets one thread. Leaving restores the host's modes and flags. Brackets may
   nest. */
void host_enter(int threads);
void host_leave(int threads);

/* Whether this thread is within a bracket. */
bool host_is_inside(void);

/* Within a bracket, gives BLAS `threads` for some large calls. Call it with 1 after them. */
void blas_use_threads(int threads);

#endif
