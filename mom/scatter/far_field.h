/* Far fields in many directions, gathered up a tree of boxes.

   The pattern of a box about its own centre is smooth on the scale 1 / (k radius), so a few Chebyshev points
   along each of the angular ranges asked for determine it. Small boxes are sampled on such coarse grids, and
   their patterns interpolated to the finer grids of larger boxes wherever that costs less than a direct sum.
 */
#ifndef SCATTER_FAR_FIELD_H
#define SCATTER_FAR_FIELD_H

#include "scatter/angle_grid.h"

typedef struct far_field_request {
    double k, tolerance;
    int threads;
    const rwg_function *functions; /* in any order */
    local_index count;
    const double complex *x; /* columns of `count` unknowns */
    int vectors;
    angle_grid grid;
} far_field_request;

/* What waves_radiate gives for the directions of the grid. Not collective. */
acefmm_status far_field(const far_field_request *request, double complex *amplitudes);

/* The most work space that it takes for so many functions and vectors. */
double far_field_bytes(const angle_grid *grid, local_index count, int vectors);

#endif
