/* Sorting the pairs of one level into dropped, far and undecided. */
#include "tree/octree.h"

typedef struct lister {
    octree *tree;
    tree_level *here;
    double separation, cutoff, protrusion; /* in boxes; separation and cutoff squared */
    size_t near_count, far_count;
} lister;

static bool is_dropped(const lister *l, const int64_t step[3]) {
    if (isinf(l->cutoff)) return false;
    double gap = 0;
    for (int axis = 0; axis < 3; axis++)
        gap += square(fmax(0, fabs((double)step[axis]) - 1 - 2 * l->protrusion));
    return gap > l->cutoff;
}

static acefmm_status sort_pair(lister *l, box *own, double own_targets, local_index number) {
    const box *other = &l->here->boxes[number];
    const bool takes = own->targets > 0 && other->sources > 0, gives = own->sources > 0 && other->targets > 0;
    const int64_t step[3] = {own->at[0] - other->at[0], own->at[1] - other->at[1], own->at[2] - other->at[2]};
    if (!(takes || gives) || is_dropped(l, step)) return ACEFMM_SUCCESS;
    if (offset_squared(step) < l->separation) {
        l->here->near[l->near_count++] = number;
        return ACEFMM_SUCCESS;
    }
    own->radiates |= gives;
    own->receives |= takes;
    if (!takes) return ACEFMM_SUCCESS;
    far_pair *pair = &l->here->far[l->far_count++];
    pair->source = number;
    return offset_set_add(&l->here->offsets, &l->tree->memory, step, own_targets * (double)other->sources,
                          &pair->offset);
}

/* The children of the boxes that the parent was undecided about. */
static size_t candidates_of(const tree_level *above, local_index parent) {
    if (!above->boxes[parent].opened) return 0;
    const size_t *near_first = above->near_first + (parent - above->own_first);
    size_t count = 0;
    for (size_t i = near_first[0]; i < near_first[1]; i++)
        if (above->boxes[above->near[i]].opened) count += above->boxes[above->near[i]].children;
    return count;
}

static acefmm_status list_box(lister *l, const tree_level *above, box *own) {
    const box *parent = &above->boxes[own->parent];
    own->enclosed = !parent->opened;
    own->radiates = parent->radiates && own->sources > 0;
    own->receives = parent->receives && own->targets > 0;
    if (own->enclosed) return ACEFMM_SUCCESS;

    const curve *c = l->tree->curve;
    const span part = curve_own_part(c, own->elements);
    const double targets = c->targets_before[part.first + part.count] - c->targets_before[part.first];
    const size_t *near_first = above->near_first + (own->parent - above->own_first);
    for (size_t i = near_first[0]; i < near_first[1]; i++) {
        const box *uncle = &above->boxes[above->near[i]];
        for (int child = 0; uncle->opened && child < uncle->children; child++)
            TRY(sort_pair(l, own, targets, uncle->first_child + child));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status octree_list(octree *tree, const tree_rules *rules, int level) {
    tree_level *here = &tree->levels[level];
    const local_index own = here->own_end - here->own_first;
    TRY(NEW(&tree->memory, here->near_first, own + 1));
    TRY(NEW(&tree->memory, here->far_first, own + 1));
    if (level == 0) { /* the root is undecided about itself */
        here->near_first[own] = (size_t)own;
        return NEW(&tree->memory, here->near, 1);
    }

    const tree_level *above = here - 1;
    size_t most = 0;
    for (local_index b = here->own_first; b < here->own_end; b++)
        most += candidates_of(above, here->boxes[b].parent);
    TRY(NEW(&tree->memory, here->near, most));
    TRY(NEW(&tree->memory, here->far, most));
    lister l = {.tree = tree,
                .here = here,
                .separation = rules->levels[level].separation,
                .cutoff = square(rules->cutoff / cube_box_size(&tree->curve->root, level)),
                .protrusion = rules->protrusion};
    for (local_index i = 0; i < own; i++) {
        TRY(list_box(&l, above, &here->boxes[here->own_first + i]));
        here->near_first[i + 1] = l.near_count;
        here->far_first[i + 1] = l.far_count;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status octree_visit_near(const octree *tree, int level, local_index b, span_visitor visit,
                                void *context) {
    for (int l = level; l >= 0; l--) {
        const tree_level *here = &tree->levels[l];
        const size_t *near_first = here->near_first + (b - here->own_first);
        for (size_t i = near_first[0]; i < near_first[1]; i++) {
            const box *other = &here->boxes[here->near[i]];
            const span near = l == level ? other->elements : box_cell(other);
            if (near.count > 0) TRY(visit(context, near));
        }
        b = here->boxes[b].parent;
    }
    return ACEFMM_SUCCESS;
}
