/* Product grids of directions, and interpolation of far-field patterns between them. A pattern holds
   [vector][theta][phi][polarisation]. */
#ifndef SCATTER_ANGLE_GRID_H
#define SCATTER_ANGLE_GRID_H

#include "integrals/waves.h"
#include "scatter/number_list.h"

typedef struct angle_grid {
    number_list theta, phi; /* degrees */
} angle_grid;

static inline size_t angle_grid_size(const angle_grid *g) {
    return (size_t)g->theta.count * (size_t)g->phi.count;
}

direction direction_at_degrees(double theta, double phi);

/* Direction i of the grid, phi varying fastest. */
direction angle_grid_direction(const angle_grid *g, size_t i);

/* A coarse grid, and the way from it to a fine one. */
typedef struct coarsening {
    angle_grid coarse, fine;
    double *theta_weights, *phi_weights; /* [fine][coarse]; null where the fine angles are kept */
} coarsening;

/* The size of the grid that coarsening_create would make. */
size_t coarsened_size(const angle_grid *fine, double k_radius, double error);

/* For the patterns of sources within k_radius / k of their phase centre, to a relative `error`. */
acefmm_status coarsening_create(pool *owner, const angle_grid *fine, double k_radius, double error,
                                coarsening *c);

/* `between` has room for a pattern on the fine grid. */
void coarsening_undo(const coarsening *c, int vectors, const double complex *coarse, double complex *between,
                     double complex *fine);

/* Of that, for one vector. */
double coarsening_flops(const coarsening *c);

#endif
