/* How many independent right-hand sides a sweep over waves will find, known before it starts. */
#ifndef SCATTER_WAVE_RANK_H
#define SCATTER_WAVE_RANK_H

#include "base/team.h"
#include "scatter/request.h"

/* Collective. The numerical rank of as many columns as one run of the sweep takes, from a sample of their
   entries. `functions` are this rank's, with their weights. */
acefmm_status wave_rank(team *t, const scatter_request *request, double k, function_list functions,
                        int *rank);

#endif
