/* The 2:1 balance: a leaf that touches an opened box of the next level is opened too. */
#include "tree/octree.h"

typedef struct order_to_open {
    span elements;
    int64_t level;
} order_to_open;

typedef struct order_list {
    order_to_open *orders;
    int *ranks;
    size_t count, order_capacity, rank_capacity;
} order_list;

static bool touches(const box *small, const box *large) {
    for (int axis = 0; axis < 3; axis++)
        if (small->at[axis] < 2 * large->at[axis] - 1 || small->at[axis] > 2 * large->at[axis] + 2)
            return false;
    return true;
}

static acefmm_status order_add(order_list *list, pool *owner, const curve *c, const box *leaf, int level) {
    for (int r = curve_rank_of(c, leaf->elements.first); r >= 0;
         r = curve_next_holder(c, leaf->elements, r)) {
        TRY(GROW(owner, list->orders, list->order_capacity, list->count + 1));
        TRY(GROW(owner, list->ranks, list->rank_capacity, list->count + 1));
        list->orders[list->count] = (order_to_open){leaf->elements, level};
        list->ranks[list->count++] = r;
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status find_coarse_leaves(const octree *tree, int level, pool *owner, order_list *list) {
    const tree_level *here = &tree->levels[level], *above = here - 1;
    for (local_index b = here->own_first; b < here->own_end; b++) {
        const box *own = &here->boxes[b];
        if (!own->opened) continue;
        const size_t *near_first = above->near_first + (own->parent - above->own_first);
        for (size_t i = near_first[0]; i < near_first[1]; i++) {
            const box *other = &above->boxes[above->near[i]];
            if (!other->opened && !other->forced && other->occupied != 0 && touches(own, other))
                TRY(order_add(list, owner, tree->curve, other, level - 1));
        }
    }
    return ACEFMM_SUCCESS;
}

/* Collective. Marks the elements of the leaves that must open, and counts the orders on all ranks. */
static acefmm_status force_coarse_leaves(curve *c, const octree *tree, global_index *forced) {
    SCRATCH(scratch);
    order_list list = {0};
    for (int level = 1; level <= tree->depth; level++) TRY(find_coarse_leaves(tree, level, &scratch, &list));
    parcel arrived = {0};
    TRY(team_deliver(c->team, &scratch, list.orders, list.ranks, list.count, sizeof *list.orders, &arrived));
    const order_to_open *orders = arrived.items;
    for (size_t i = 0; i < arrived.count; i++) {
        const span part = curve_own_part(c, orders[i].elements);
        for (global_index e = part.first; e < part.first + part.count; e++)
            c->elements[e].floor = (uint8_t)MAX(c->elements[e].floor, orders[i].level + 1);
    }
    *forced = (global_index)arrived.count;
    return team_reduce_indices(c->team, REDUCE_SUM, forced, 1);
}

acefmm_status octree_balance(curve *c, const tree_rules *rules, octree *tree) {
    for (;;) {
        global_index forced = 0;
        TRY(force_coarse_leaves(c, tree, &forced));
        if (forced == 0) return ACEFMM_SUCCESS;
        TRY(octree_build(c, rules, tree));
    }
}
