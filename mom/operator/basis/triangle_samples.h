/* The samples of triangles (basis/rwg_samples.c), several triangles at a time. */
#ifndef OPERATOR_BASIS_TRIANGLE_SAMPLES_H
#define OPERATOR_BASIS_TRIANGLE_SAMPLES_H

#include "base/dispatch.h"
#include "integrals/triangle_rule.h"

typedef struct triangle_batch {
    int count;
    double corners[3][3][MOST_LANES]; /* [corner][axis][triangle], in the coordinates t of ace/moments.h */
} triangle_batch;

typedef struct sample_loops {
    int lanes; /* the most triangles in a batch */

    /* samples[triangle][corner][a] = the mean of p_a times that corner's barycentric coordinate. `work` holds
       3 (order + 1) vectors for each node of the rule. */
    void (*integrate)(const triangle_batch *batch, int order, const triangle_rule *rule, void *work,
                      void *samples);
} sample_loops;

SIMD_DECLARE(sample_loops);

#endif
