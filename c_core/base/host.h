/* Living inside someone else's program. */
#ifndef BASE_HOST_H
#define BASE_HOST_H

/* Brackets the work of a public call. In between, this thread and its `threads` OpenMP workers round to
   nearest and trap nothing, and OpenBLAS keeps to the calling thread. Leaving restores the host's modes and
   flags. Brackets may nest. */
void host_enter(int threads);
void host_leave(int threads);

/* Within a bracket, gives OpenBLAS `threads` for some large calls. Call it with 1 after them. */
void blas_use_threads(int threads);

#endif
