/* The observer of surface currents: the current at the centre of each triangle. No rank holds all of one.
   Each has a stretch of consecutive triangles, and the host fetches the part that it wants. */
#ifndef SCATTER_CURRENTS_H
#define SCATTER_CURRENTS_H

#include "base/team.h"
#include "integrals/function.h"

/* This rank's stretch of one current, [triangle][3], in A/m for exp(+jwt). */
typedef float complex (*current_stretch)[3];

/* This rank's rows of one solution. */
typedef struct solution_share {
    function_list functions;
    const local_index *triangles; /* [function][2]: plus, minus */
    const double complex *x;      /* in units of the incident magnetic field */
} solution_share;

/* Collective. Sums the functions on each of the mesh's `triangles`. The stretch lives as long as `owner`. */
acefmm_status currents_observe(team *t, pool *owner, local_index triangles, const solution_share *solution,
                               current_stretch *observed);

/* Collective. Writes copy[count][3], unless that is null, for the triangles from `first` on. */
acefmm_status currents_fetch(team *t, local_index triangles, current_stretch own, local_index first,
                             local_index count, double complex *copy);

#endif
