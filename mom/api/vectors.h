/* Between the host's vectors and those in tree order. */
#ifndef API_VECTORS_H
#define API_VECTORS_H

#include "api/handle.h"

/* Of the vectors that this rank passes now. */
local_index vector_length(const acefmm_rwg *h);

acefmm_status vector_require(const acefmm_rwg *h, const char *name, const double complex *host);

/* Collective. Reads column `v` of an array that is finite and, where it is replicated, the same on all ranks.
   `largest` receives its largest real or imaginary part. */
acefmm_status vector_read(acefmm_rwg *h, const char *name, const double complex *host, int v,
                          double complex *in_tree, double *largest);

/* Collective, after a team_check. */
void vector_write(acefmm_rwg *h, const double complex *in_tree, double complex *host, int v);

#endif
