/* The planner measures its errors on a sample of the points. A target that lies unlike all of those in its
   box, such as an outlier of a dense cluster, may err far more: in large boxes the error of plane waves rises
   from nothing to the whole within a few wavelengths. A target's *exposure* says how unlike the others it
   lies. */
#ifndef SUM_EXPOSURE_H
#define SUM_EXPOSURE_H

#include "sum/plan.h"

/* Collective. Spreads `total` over the targets of all ranks by their exposure, and adds it to shares[owned].
 */
acefmm_status exposure_add(const plan *p, double total, double *shares);

#endif
