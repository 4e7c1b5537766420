/* What a host may do to the process around the library: fork it, or unload the library. */
#ifndef BASE_PROCESS_H
#define BASE_PROCESS_H

#include <stdbool.h>

/* Whether this is a child that was forked while MPI ran. It shares its parent's connections, and must not
   touch them. */
bool process_lost_mpi(void);

/* Whether this is a child that was forked while OpenMP may have had workers. A fork copies no threads, and
   GCC's OpenMP would wait for them for ever. */
bool process_lost_workers(void);

/* Call this before making OpenMP workers. */
void process_note_workers(void);

/* Keeps this code, and the libraries that it needs, loaded despite dlclose. Call it before leaving anything
   behind that runs in them later: a handler, or a thread. */
void process_stay_loaded(void);

#endif
