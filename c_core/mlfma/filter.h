/* Moving plane-wave expansions between a box and its children. M2M is an interpolation and a phase shift. L2L
   is the opposite shift and the anterpolation, which is the transposed interpolation, since incoming patterns
   carry their quadrature weights. */
#ifndef MLFMA_FILTER_H
#define MLFMA_FILTER_H

#include "mlfma/fft.h"

/* How one level holds its patterns. */
typedef struct wave_format {
    const wave_grid *grid;
    precision precision;
    bool transverse; /* fields are theta and phi components rather than scalars */
    double complex k;
    double box_size;
} wave_format;

typedef struct wave_filter {
    const wave_loops *loops;
    precision precision;
    int child_side, parent_side;
    bool transverse;
    void *polar, *azimuthal;
    line_fft *fft; /* in place of the matrices, if both grids are uniform */
    void *phases;  /* exp(+jk d . r) for the centre r of the child with digit 7 */
} wave_filter;

/* The rings of the parent's grid that one call deals with. Ranks that share a child each take some. */
typedef struct ring_range {
    int first, end;
} ring_range;

/* From this side of the child's grid on, FFTs are faster than the matrices. */
int least_fft_side(precision p);

acefmm_status wave_filter_create(pool *owner, const wave_format *parent, const wave_grid *child,
                                 wave_filter *filter);

size_t wave_filter_work_bytes(const wave_filter *filter);

/* For one field, one way. */
double wave_filter_flops(const wave_filter *filter, ring_range rings);

/* Both add. Patterns are [sample][field]. */
void wave_filter_m2m(const wave_filter *filter, int digit, ring_range rings, const void *child, void *parent,
                     int fields, void *work);
void wave_filter_l2l(const wave_filter *filter, int digit, ring_range rings, const void *parent, void *child,
                     int fields, void *work);

#endif
