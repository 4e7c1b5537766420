/* What mpirun, mpiexec or srun says in the environment about the processes that it started. */
#ifndef BASE_LAUNCHER_H
#define BASE_LAUNCHER_H

#include "base/team.h"

typedef struct launch {
    const char *launcher; /* in words; null if there was none */
    const char *variable; /* that gave the size */
    int size, size_on_node;
} launch;

/* Makes no MPI call. A size that is not known is 1. */
launch launch_read(void);

/* Warns, once, if a launcher started many processes but MPI knows of this one only. */
void launch_check(const team *t, const acefmm_options *options);

#endif
