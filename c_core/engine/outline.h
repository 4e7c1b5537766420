/* The outline of the tree, chosen by estimated cost from a census of boxes: the size of the root, the highest
   level that translates, and the rules by which boxes are opened. */
#ifndef ENGINE_OUTLINE_H
#define ENGINE_OUTLINE_H

#include "engine/blueprint.h"

/* Collective. The caller releases c->memory, also after a failure. */
acefmm_status outline_choose(team *t, const engine_request *request, const element_set *elements, precision p,
                             curve *c, tree_rules *rules);

#endif
