/* How large a batch's inputs and results are. */
#ifndef SUM_MAGNITUDES_H
#define SUM_MAGNITUDES_H

#include "sum/batch.h"

/* Collective. Sets the workspace's magnitudes from its rows of inputs and outputs, and leaves its columns
   those of the outputs. A field that is not in use gets zero, and one that is not finite gets a norm that is
   not. */
acefmm_status magnitudes_measure(const batch *b);

#endif
