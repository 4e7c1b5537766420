/* Exact interpolation of band-limited functions from one grid to another, in parity form. Each matrix is
   [to->side][from->side] octets.

   An azimuthal harmonic m is, in the polar angle, a polynomial in its cosine, times its sine if m is odd. For
   the theta and phi components of a vector field the sine goes with even m instead. */
#ifndef MLFMA_INTERPOLATION_H
#define MLFMA_INTERPOLATION_H

#include "mlfma/grid.h"

/* Includes the factor 1/8 that the two butterflies need. */
acefmm_status polar_interpolation(pool *owner, precision p, const wave_grid *from, const wave_grid *to,
                                  bool transverse, void **matrix);

acefmm_status azimuthal_interpolation(pool *owner, precision p, const wave_grid *from, const wave_grid *to,
                                      void **matrix);

#endif
