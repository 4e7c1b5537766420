/* The surface current as a VTK XML file (VTU), written in two halves so that no rank holds the mesh and the
   solution at once. Only rank 0 has the file open. */
#ifndef RCS_CURRENTS_H
#define RCS_CURRENTS_H

#include "rcs/body.h"

/* One rank's share of the solutions for one incident direction. */
typedef struct current_share {
    function_list functions;
    const local_index *triangles; /* [function][2] */
    const double complex *x;      /* a column for each polarisation that is solved, in units of |H_inc| */
} current_share;

/* Not collective. Opens the file and writes the mesh. */
acefmm_status currents_begin(output *o, const mesh *m);

/* Collective. Adds the current at the centre of each of the mesh's `triangles`, and closes the file. */
acefmm_status currents_finish(team *t, output *o, const settings *s, local_index triangles,
                              const current_share *share);

#endif
