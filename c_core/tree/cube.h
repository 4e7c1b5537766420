/* The root of the octree. */
#ifndef TREE_CUBE_H
#define TREE_CUBE_H

#include "tree/layout.h"

/* Down to level `depth`, every box centre is an exact double, so boxes lie exactly whole sizes apart. */
typedef struct cube {
    double corner[3], size;
    int depth;
} cube;

/* Collective. A cube around all centres whose size is about a power of two times `box`, if that is not 0. */
acefmm_status cube_fit(team *t, const element_set *elements, double box, cube *root);

static inline double cube_box_size(const cube *root, int level) {
    return ldexp(root->size, -level);
}

static inline void cube_box_centre(const cube *root, int level, const int64_t at[3], double centre[3]) {
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = root->corner[axis] + ((double)at[axis] + 0.5) * cube_box_size(root, level);
}

#endif
