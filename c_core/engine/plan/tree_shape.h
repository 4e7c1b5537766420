/* The first shape of the tree, chosen by guessed costs from a census of boxes: the size of the root, the
   highest level that translates, and the rules by which boxes are opened. */
#ifndef ENGINE_PLAN_TREE_SHAPE_H
#define ENGINE_PLAN_TREE_SHAPE_H

#include "engine/design.h"
#include "tree/octree.h"

/* |k| times the size of the largest box in which elements are expanded, unless they are too large to sink. In
   larger boxes the order of the moments grows with the size, and their number as its cube, so splitting the
   box is cheaper. Chosen: about a wavelength and a half. */
#define LARGEST_MOMENT_BOX 9.0

/* Collective. The caller releases c->memory, also after a failure. */
acefmm_status tree_shape_choose(team *t, const engine_request *request, const element_set *elements,
                                precision p, curve *c, tree_rules *rules);

#endif
