/* A square matrix known only by its product. Each rank holds `rows` entries of a vector, lower ranks the
   earlier ones, and several vectors are columns that follow one another without gaps. */
#ifndef SYSTEM_LINEAR_MAP_H
#define SYSTEM_LINEAR_MAP_H

#include "base/team.h"

typedef struct linear_map {
    team *team;
    local_index rows;
    global_index total; /* rows on all ranks */
    void *context;

    /* Collective. y = A x; they do not overlap. The first call of a new width may allocate. */
    acefmm_status (*apply)(void *context, int vectors, const double complex *x, double complex *y);
} linear_map;

#endif
