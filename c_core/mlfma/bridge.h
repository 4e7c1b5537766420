/* From Cartesian moments to a radiation pattern, and from an incoming pattern to a local expansion. Both rest
   on

       exp(+j z t) = the sum of sqrt(2n + 1) j^n j_n(z) q_n(t).

   A term's parities along the axes pick the one lane of the parity form that it feeds. */
#ifndef MLFMA_BRIDGE_H
#define MLFMA_BRIDGE_H

#include "ace/moments.h"
#include "mlfma/filter.h"

/* A component's moments are arranged as `depth` samples, which a matrix of octets takes to the pattern's. */
typedef struct wave_bridge {
    const wave_loops *loops;
    precision precision;
    int samples, depth;
    void *matrix; /* [sample][depth] */
    link_set links;
    void *frames; /* null unless transverse */
    double flops; /* for one field, one way */
} wave_bridge;

/* along[axis][n] = sqrt(2n + 1) j_n, for the wave of one direction. */
void wave_bridge_factors(const wave_format *waves, moment_format moments, const double direction[3],
                         double complex along[3][MAX_ORDER + 1]);

/* A transverse pattern comes from the first three of every four components. */
acefmm_status wave_bridge_create(pool *owner, const wave_format *waves, moment_format moments,
                                 wave_bridge *bridge);

size_t wave_bridge_work_bytes(const wave_bridge *bridge);

/* Both add. Patterns are [sample][field]. */
void wave_bridge_from_moments(const wave_bridge *bridge, const void *moments, void *pattern, int fields,
                              void *work);
void wave_bridge_to_locals(const wave_bridge *bridge, const void *pattern, void *locals, int fields,
                           void *work);

#endif
