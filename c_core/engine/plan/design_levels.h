/* Giving each level of a tree its scheme, its settings and its moments, by errors measured on the problem's
   own geometry. */
#ifndef ENGINE_PLAN_DESIGN_LEVELS_H
#define ENGINE_PLAN_DESIGN_LEVELS_H

#include "engine/design.h"
#include "tree/octree.h"

/* Rules that keep boxes farther apart, because some level could not meet the tolerance otherwise. */
typedef struct rule_revision {
    bool needed;
    bool gives_up; /* no rules: a direct sum is done sooner than a far field could be made */
    tree_rules rules;
} rule_revision;

acefmm_status kernel_fits_create(pool *owner, const engine_request *request, kernel_fits *fits);

/* Collective. `design` comes with its precision, which may be raised. If a revision is needed, the rest of
   the design is void: the tree must grow again by the revised rules. `effort` carries the cost of
   fitting from one call to the next. */
acefmm_status design_levels(const octree *tree, const engine_request *request, const tree_rules *rules,
                            tree_design *design, const kernel_fits *fits, double *effort,
                            rule_revision *revision);

#endif
