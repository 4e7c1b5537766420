/* What errors are measured on: the offsets of a level's far pairs, and a sample of where its elements lie. */
#ifndef ENGINE_PLAN_GEOMETRY_H
#define ENGINE_PLAN_GEOMETRY_H

#include "ace/moments.h"
#include "engine/engine.h"
#include "tree/samples.h"

/* The same on all ranks. Lengths other than box_size are in boxes. */
typedef struct level_geometry {
    const engine_request *request;
    double box_size;
    double separation; /* offsets whose square is under this are ignored */
    offset_set offsets;
    double nearest;   /* the length of the shortest of them */
    double *emphasis; /* of each offset: the square of what decay leaves there, beside the nearest */
    element_sample samples[2][LEVEL_SAMPLES]; /* by translation_end */
    double radius;                            /* their mean */
    double targets;                           /* that take far pairs at this level or above */
} level_geometry;

/* Collective. */
acefmm_status level_geometry_sample(const octree *tree, const engine_request *request, int level,
                                    double separation, pool *owner, level_geometry *g);

/* The share of its value that a kernel keeps from one distance to a greater one, through decay alone. A power
   of r keeps all, since it falls alike on every scale. Never zero. */
double kernel_decay(const green *kernel, double from, double to);

#endif
