/* The boxes in which this rank has elements, and the leaves that they hold. */
#ifndef ENGINE_PASS_OWN_BOXES_H
#define ENGINE_PASS_OWN_BOXES_H

#include "engine/pass/levels.h"
#include "tree/cells.h"

/* Gives each own box of a level, whose shape is set, its places and its children. */
acefmm_status own_boxes_create(engine *e, const octree *tree, int level);

/* Once all levels have their boxes. */
acefmm_status own_boxes_list_leaves(engine *e, const octree *tree, const own_cells *own);

#endif
