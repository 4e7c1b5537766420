/* From a tree and its design to the flat lists and operators that a product follows. */
#ifndef ENGINE_PASS_SETUP_H
#define ENGINE_PASS_SETUP_H

#include "engine/design.h"
#include "tree/octree.h"

typedef struct designed_tree {
    const octree *tree;
    const tree_rules *rules; /* by which it grew */
    const tree_design *design;
    const kernel_fits *fits;
} designed_tree;

/* Collective. The engine keeps nothing of `plan`. engine_reserve must follow before a product. */
acefmm_status engine_set_up(pool *owner, const engine_request *request, const designed_tree *plan,
                            engine **made);

#endif
