/* The memory that a run takes whatever its solver. Nothing here is collective. */
#ifndef SCATTER_RUN_MEMORY_H
#define SCATTER_RUN_MEMORY_H

#include "scatter/run.h"

/* A rank's resident memory outside all pools: code, MPI, and what BLAS and FFTW touch of their work space. It
   is about peak_bytes less allocated_bytes in the report of a small run of acefmm-rcs, with Open MPI 4. */
#define PROCESS_BYTES 24e6

/* Results and currents that a rank holds while it solves. */
double run_memory_kept(const scatter_run *run, bool is_first_rank);

/* What a rank of so many rows takes beyond that, while it turns solutions into results. */
double run_memory_observing(const scatter_run *run, bool is_first_rank, local_index rows);

/* The bytes in all pools past which a rank should fail, rather than be killed by the system. */
double run_memory_ceiling(const scatter_run *run);

#endif
