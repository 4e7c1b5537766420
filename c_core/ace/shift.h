/* Exact shifts of Cartesian expansions between a box and its children, one axis at a time. */
#ifndef ACE_SHIFT_H
#define ACE_SHIFT_H

#include "ace/moments.h"
#include "base/pool.h"

/* How one level holds its expansions. */
typedef struct moment_format {
    int order, stride;
    double half_width; /* of the basis, in box sizes */
} moment_format;

/* Along one axis, term i of the parent takes factor[side][n] times term from[n] of the child, for n from
   first[i] to first[i + 1] - 1. Side 1 is the upper child. */
typedef struct axis_shift {
    int *first, *from;
    double *factor[2];
} axis_shift;

typedef struct moment_shift {
    precision precision;
    moment_format parent, child;
    axis_shift axes[3];
    double flops; /* for one row */
} moment_shift;

acefmm_status moment_shift_create(pool *owner, precision p, moment_format parent, moment_format child,
                                  moment_shift *shift);

size_t moment_shift_work_bytes(const moment_shift *shift);

/* Adds `rows` rows of the moments of child `digit` to its parent's. */
void moment_shift_up(const moment_shift *shift, int digit, const void *child, void *parent, int rows,
                     void *work);

/* The transpose, for local expansions. */
void moment_shift_down(const moment_shift *shift, int digit, const void *parent, void *child, int rows,
                       void *work);

#endif
