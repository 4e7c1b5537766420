/* Starting under a limit of address space (ulimit -v or -d).

   As OpenBLAS is loaded it starts a thread for each core, each of which maps 128 MB and retries for ever if
   that is refused. The library gives OpenBLAS threads when it needs them, so none are wanted at the start. */
#ifndef RCS_LIMITED_START_H
#define RCS_LIMITED_START_H

/* For the .preinit_array, which glibc runs before any library starts. Under a limit, it runs the command
   again in place of this process, with OPENBLAS_NUM_THREADS=1. */
void limited_start(int argc, char **argv, char **environment);

#endif
