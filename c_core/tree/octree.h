/* The adaptive octree and its interaction lists. It is the same tree however the curve is split among ranks.

   It grows from the root. At each level, the pairs of boxes that their parents left undecided are dropped
   (too weak), far (the V list), or undecided again. Where a box stops being opened its undecided pairs are
   near: with a box of its own level (the U list) or with that box's descendants (the W and X lists). A box is
   opened whenever its near pairs would cost more than its children's translations, so a sparse box beside a
   dense one keeps splitting, and pairs across levels stay cheap enough to do directly.

   A rank holds the boxes that contain any of its elements ("own"; "shared" if other ranks hold them too) and
   the ghosts that their lists name. */
#ifndef TREE_OCTREE_H
#define TREE_OCTREE_H

#include "tree/curve.h"
#include "tree/offsets.h"

/* Costs are in one arbitrary unit. */
typedef struct level_rule {
    double separation; /* boxes are far when their squared offset is at least this; may be infinite */
    double m2l_cost;   /* of one pair of boxes */
    double shift_cost; /* of one box's M2M and L2L */
    double leaf_size;  /* unless negative, opens a box above this count, or beside far denser ones, whatever
                          the costs */
    bool too_large;    /* for elements to be expanded in, so it is split even where it is not opened */
} level_rule;

typedef struct tree_rules {
    level_rule levels[MAX_DEPTH + 2];
    double pair_cost, element_cost;
    double cutoff;     /* elements farther apart than this are dropped; may be infinite */
    double protrusion; /* of elements beyond their box, in box sizes */
} tree_rules;

typedef struct box {
    int64_t at[3]; /* in boxes of its level, from the root's corner */
    span elements;
    global_index large; /* the first so many elements cannot go deeper */
    global_index sources, targets;
    local_index parent, first_child;
    uint8_t children; /* that this rank knows */
    uint8_t occupied; /* bit d is set if there is a child with digit d */
    bool forced;      /* to open, by the 2:1 balance */
    bool opened;      /* its children carry on its undecided pairs */

    /* Known for own boxes only. */
    bool split;              /* it has children, opened or not */
    bool enclosed;           /* in an ancestor that was not opened */
    bool radiates, receives; /* it or an ancestor has far pairs as a source, as a target */
} box;

typedef struct far_pair {
    local_index source, offset;
} far_pair;

/* The lists of own box b start at index b - own_first of near_first and far_first. */
typedef struct tree_level {
    box *boxes; /* along the curve */
    local_index count, own_first, own_end;
    size_t *near_first, *far_first;
    local_index *near; /* the undecided; a symmetric relation */
    far_pair *far;
    offset_set offsets; /* whose pairs count this rank's targets */
} tree_level;

typedef struct octree {
    pool memory;
    const curve *curve;
    int depth; /* the deepest level on any rank; -1 with no elements */
    tree_level levels[MAX_DEPTH + 1];
} octree;

/* Collective. Replaces what `tree` held, which is zeroed at first. The caller releases tree->memory. */
acefmm_status octree_build(const curve *c, const tree_rules *rules, octree *tree);

/* Collective. Rebuilds until touching leaves differ by one level at most, where their elements' sizes allow.
 */
acefmm_status octree_balance(curve *c, const tree_rules *rules, octree *tree);

/* Collective. Moves whole cells between ranks so that each gets the same share of `costs`, and rebuilds. */
acefmm_status octree_partition(curve *c, const tree_rules *rules, const tree_rules *costs, octree *tree);

/* The steps of one level. All but octree_list are collective. */
acefmm_status octree_find_boxes(octree *tree, int level);
acefmm_status octree_list(octree *tree, const tree_rules *rules, int level);

/* The own box that starts at element `first`. */
local_index octree_own_box(const tree_level *level, global_index first);

/* The elements of the cell at a box that is not enclosed. */
static inline span box_cell(const box *b) {
    return (span){b->elements.first, b->opened ? b->large : b->elements.count};
}

/* The elements that are expanded about an own box's centre. */
static inline span box_held(const box *b) {
    return (span){b->elements.first, b->split ? b->large : b->elements.count};
}

static inline int box_digit(const box *b) {
    return (int)((b->at[0] & 1) | (b->at[1] & 1) << 1 | (b->at[2] & 1) << 2);
}

/* Calls `visit` with disjoint spans that make up the elements near the cell at an own box. */
typedef acefmm_status (*span_visitor)(void *context, span near);
acefmm_status octree_visit_near(const octree *tree, int level, local_index b, span_visitor visit,
                                void *context);

#endif
