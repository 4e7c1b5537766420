/* Whether a batch's results keep the tolerance. */
#ifndef SUM_CHECK_H
#define SUM_CHECK_H

#include "sum/batch.h"

typedef struct verdict {
    bool passes;
    double error; /* if not: the largest, and the place in FIELDS of the result that has it */
    int field;
} verdict;

/* Collective, after batch_compute. Costs next to nothing unless the batch is unlike all that its plan has
 * passed. */
acefmm_status check_batch(const batch *b, verdict *found);

#endif
