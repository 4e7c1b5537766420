/* Where elements really lie in the boxes of a level, so that errors can be measured there. */
#ifndef TREE_SAMPLES_H
#define TREE_SAMPLES_H

#include "tree/octree.h"

/* An error margin (docs/tuning.md): more would find rarer corners, at a set-up time that grows in proportion.
 */
enum { LEVEL_SAMPLES = 256 };

/* In box sizes, from the centre of its box. */
typedef struct element_sample {
    double position[3], radius;
} element_sample;

/* Collective. Elements of one role, evenly spread over the boxes that radiate (sources) or receive (targets).
   The choice does not depend on the partition. `population` is how many there were to choose from. */
acefmm_status octree_sample(const octree *tree, int level, int role, element_sample samples[LEVEL_SAMPLES],
                            double *population);

#endif
