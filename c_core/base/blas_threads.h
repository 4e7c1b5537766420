/* Keeping a threaded BLAS to the thread that calls it, since the library calls it from threads of its own.
   OpenBLAS, MKL and BLIS are known. host.c brackets each public call with these. */
#ifndef BASE_BLAS_THREADS_H
#define BASE_BLAS_THREADS_H

/* For settings of the whole process. Holds are counted, and the last release restores the host's. */
void blas_hold_process(void);
void blas_release_process(void);

/* For settings that each thread has. Hold after the process, and release after it too. They do not nest. */
void blas_hold_thread(void);
void blas_release_thread(void);

#endif
