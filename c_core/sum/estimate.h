/* The error of a batch's results, from rows that are summed directly in double precision. */
#ifndef SUM_ESTIMATE_H
#define SUM_ESTIMATE_H

#include "sum/batch.h"

/* Collective, after magnitudes_measure. Sets the relative L2 error of each result in the rows of outputs,
   from about so many rows. With as many as there are, it is exact. */
acefmm_status estimate_errors(const batch *b, int rows, double *errors);

/* Collective. Raises *error to the largest error of the results that the caller's arrays hold. */
acefmm_status estimate_stored(batch *b, int rows, double *error);

#endif
