/* Growing the tree: which boxes are opened. */
#include "tree/octree.h"

/* One neighbour alone opens a box if their near pairs cost this many times what replaces them. Chosen, not
   fitted: well above 1, since the box's other neighbours gain nothing. */
static const double clear_gain = 3;

/* The share of a box's elements that can go on to its children. */
static double small_share(const box *b) {
    return 1 - (double)b->large / (double)b->elements.count;
}

/* Opening trades pairs of elements for translations between children. It pays if it does so for all
   neighbours together, or clearly for one alone: then that one opens too, and the others need not. */
static bool opening_pays(const tree_level *here, const size_t near_first[2], const box *own, double m2l_cost,
                         double shift_cost) {
    const double children = __builtin_popcount(own->occupied);
    double gain = -children * shift_cost;
    for (size_t i = near_first[0]; i < near_first[1]; i++) {
        const box *other = &here->boxes[here->near[i]];
        const double takes = (double)own->targets * (double)other->sources;
        const double gives = (double)own->sources * (double)other->targets;
        const double pairs = (takes + gives) / 2 * small_share(own) * small_share(other);
        const double translations =
            ((takes > 0) + (gives > 0)) / 2.0 * children * __builtin_popcount(other->occupied);
        if (pairs > clear_gain * (translations * m2l_cost + children * shift_cost)) return true;
        gain += pairs - translations * m2l_cost;
    }
    return gain > 0;
}

static bool worth_opening(const tree_level *here, const tree_rules *rules, int level, local_index b) {
    const box *own = &here->boxes[b];
    const size_t *near_first = here->near_first + (b - here->own_first);
    const level_rule *rule = &rules->levels[level];
    if (own->enclosed || own->occupied == 0 || near_first[0] == near_first[1]) return false;
    if (own->forced) return true;
    if (rule->leaf_size < 0)
        return opening_pays(here, near_first, own, rule[1].m2l_cost / rules->pair_cost,
                            rule[1].shift_cost / rules->pair_cost);
    return (double)own->elements.count > rule->leaf_size ||
           opening_pays(here, near_first, own, square(rule->leaf_size), 0);
}

static void answer_opened(const void *context, const void *question, void *answer) {
    const tree_level *here = context;
    *(bool *)answer = here->boxes[octree_own_box(here, *(const global_index *)question)].opened;
}

/* Collective. Learns from their holders which ghosts are opened. */
static acefmm_status ask_opened(const curve *c, tree_level *here) {
    SCRATCH(scratch);
    const local_index own = here->own_end - here->own_first, ghosts = here->count - own;
    global_index *firsts = NULL;
    int *ranks = NULL;
    bool *opened = NULL;
    TRY(NEW(&scratch, firsts, ghosts));
    TRY(NEW(&scratch, ranks, ghosts));
    TRY(NEW(&scratch, opened, ghosts));
    for (local_index g = 0; g < ghosts; g++) {
        firsts[g] = here->boxes[g < here->own_first ? g : g + own].elements.first;
        ranks[g] = curve_rank_of(c, firsts[g]);
    }
    const inquiry q = {firsts, ranks, (size_t)ghosts, sizeof *firsts, sizeof *opened, answer_opened, here};
    TRY(team_ask(c->team, &q, opened));
    for (local_index g = 0; g < ghosts; g++)
        here->boxes[g < here->own_first ? g : g + own].opened = opened[g];
    return ACEFMM_SUCCESS;
}

/* Collective. `splits` counts the boxes with children, on all ranks. */
static acefmm_status open_boxes(octree *tree, const tree_rules *rules, int level, global_index *splits) {
    tree_level *here = &tree->levels[level];
    *splits = 0;
    for (local_index b = here->own_first; b < here->own_end; b++) {
        box *own = &here->boxes[b];
        const bool expands = own->radiates || own->receives;
        own->opened = worth_opening(here, rules, level, b);
        own->split = own->opened || (expands && own->occupied != 0 && rules->levels[level].too_large);
        *splits += own->split;
    }
    TRY(ask_opened(tree->curve, here));
    return team_reduce_indices(tree->curve->team, REDUCE_SUM, splits, 1);
}

acefmm_status octree_build(const curve *c, const tree_rules *rules, octree *tree) {
    pool_release(&tree->memory);
    *tree = (octree){.curve = c, .depth = -1};
    for (global_index splits = c->total; splits > 0;) {
        const int level = ++tree->depth;
        TRY(octree_find_boxes(tree, level));
        TRY(octree_list(tree, rules, level));
        TRY(open_boxes(tree, rules, level, &splits));
    }
    return ACEFMM_SUCCESS;
}
