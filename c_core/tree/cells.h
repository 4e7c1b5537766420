/* From a partitioned tree to the layout that its users see. */
#ifndef TREE_CELLS_H
#define TREE_CELLS_H

#include "tree/octree.h"

typedef struct box_name {
    int level;
    local_index number;
} box_name;

/* Consecutive elements, in their final order, that one box holds. */
typedef struct element_run {
    local_index first, count, sources, targets;
    box_name holder;
} element_run;

typedef struct own_cells {
    cell *cells;
    box_name *boxes; /* of each cell */
    local_index count;
    element_run *runs;
    local_index run_count;
    address *origins; /* of each element, in its final order */
} own_cells;

acefmm_status own_cells_find(const octree *tree, pool *owner, own_cells *found);

/* Collective. */
acefmm_status layout_create(const octree *tree, const own_cells *own, pool *owner, layout *created);

#endif
