/* M2M and L2L: exact shifts of Cartesian expansions between a box and its children: one axis at a time, and
   all eight children at once, one to a lane. */
#ifndef ACE_SHIFT_H
#define ACE_SHIFT_H

#include "ace/moments.h"
#include "base/dispatch.h"
#include "base/pool.h"
#include "tree/morton.h"

/* Along one axis, a term of the parent takes a factor times a term of the child. */
typedef struct shift_step {
    uint16_t parent, child, factor;
} shift_step;

typedef struct moment_shift {
    const struct shift_loops *loops;
    moment_format parent, child;
    int step_count; /* on each axis */
    shift_step *steps[3];
    void *factors[3]; /* [factor][child] */
    size_t work_bytes;
    double flops; /* for one row of one child */
} moment_shift;

/* Children go by their digit, and may be null. Both functions add, for `rows` rows. */
typedef struct shift_loops {
    void (*m2m)(const moment_shift *shift, void *const children[CHILDREN], void *parent, int rows,
                void *work);
    void (*l2l)(const moment_shift *shift, const void *parent, void *const children[CHILDREN], int rows,
                void *work);
} shift_loops;

SIMD_DECLARE(shift_loops);

acefmm_status moment_shift_create(pool *owner, precision p, moment_format parent, moment_format child,
                                  moment_shift *shift);

#endif
