/* How much memory a rank may plan with. */
#ifndef BASE_MEMORY_LIMIT_H
#define BASE_MEMORY_LIMIT_H

#include "base/team.h"

/* Collective. The least, among the ranks, of a rank's share of its node's or its control group's memory and
   of what its address-space limit leaves to pools. What is free on the node at the moment plays no part, so
   that runs repeat. */
acefmm_status memory_per_rank(team *t, double *bytes);

#endif
