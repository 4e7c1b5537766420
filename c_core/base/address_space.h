/* Living under a limit of address space (ulimit -v or -d).

   OpenBLAS maps a large buffer for each thread that is inside it, and retries for ever if that is refused. So
   under a limit the buffers are mapped before any work, while a refusal can still be reported. Without one,
   these calls do nothing. None is collective. */
#ifndef BASE_ADDRESS_SPACE_H
#define BASE_ADDRESS_SPACE_H

#include "base/status.h"

#include <stdbool.h>

/* The bytes that pools may hold in all: the limit, less all else that is mapped. Infinite with no limit. */
double address_space_for_pools(void);

/* Fails unless there is room to start MPI, which would abort or hang. */
acefmm_status address_space_check_for_mpi(void);

/* Makes sure that so many threads can start, and call BLAS at once. If `may_lower`, their number is first cut
   to what leaves most of the room for arrays. */
acefmm_status address_space_reserve(int *threads, bool may_lower);

/* How many threads of its own BLAS may be given: `wanted`, or 1 if they would not fit. */
int address_space_blas_threads(int wanted);

#endif
