#include "engine/pass/own_boxes.h"

/* This rank's part of `count` things, as it has part of the box's elements. */
static index_range share_of(const curve *c, span elements, int count) {
    const span part = curve_own_part(c, elements);
    const global_index before = c->offsets[c->team->rank] + part.first - elements.first;
    return (index_range){(int)((2 * before * count + elements.count) / (2 * elements.count)),
                         (int)((2 * (before + part.count) * count + elements.count) / (2 * elements.count))};
}

static acefmm_status add_shared(pool *owner, const curve *c, span elements, local_index number,
                                engine_level *l) {
    shared_box *made = &l->shared[l->shared_count++];
    const int first = curve_rank_of(c, elements.first),
              last = curve_rank_of(c, elements.first + elements.count - 1);
    made->number = number;
    TRY(NEW(owner, made->ranks, last - first + 1));
    for (int r = first; r >= 0; r = curve_next_holder(c, elements, r)) {
        if (r == c->team->rank) made->position = made->count;
        made->ranks[made->count++] = r;
    }
    return ACEFMM_SUCCESS;
}

static local_index take_places(bool needed, int count, local_index *taken) {
    if (!needed) return NOWHERE;
    *taken += count;
    return *taken - count;
}

static void link_children(const tree_level *below, const box *b, own_box *made) {
    const local_index first = MAX(b->first_child, below->own_first);
    made->first_child = first - below->own_first;
    made->children = MAX(0, MIN(b->first_child + b->children, below->own_end) - first);
}

acefmm_status own_boxes_create(engine *e, const octree *tree, int level) {
    const tree_level *here = &tree->levels[level];
    const curve *c = tree->curve;
    engine_level *l = &e->levels[level];
    l->box_places = l->shape.places | 1;
    if ((double)here->count * l->box_places > INT32_MAX)
        return FAIL(ACEFMM_ERROR_LIMIT, "level %d of the tree is too large for one rank: use more ranks",
                    level);
    l->box_count = here->own_end - here->own_first;
    TRY(NEW(e->owner, l->boxes, l->box_count));
    for (local_index n = 0; n < l->box_count; n++) {
        const box *b = &here->boxes[here->own_first + n];
        l->boxes[n] = (own_box){.outgoing = take_places(b->radiates, l->box_places, &l->outgoing_places),
                                .incoming = take_places(b->receives, l->box_places, &l->incoming_places),
                                .digit = box_digit(b),
                                .places = share_of(c, b->elements, l->shape.places),
                                .parts = share_of(c, b->elements, l->shape.shift_parts)};
        if (level < e->bottom) link_children(here + 1, b, &l->boxes[n]);
        if (curve_own_part(c, b->elements).count < b->elements.count)
            TRY(add_shared(e->owner, c, b->elements, n, l));
    }
    return ACEFMM_SUCCESS;
}

/* Null if the run's box has no far pairs. */
static own_box *holder_of(const engine *e, const octree *tree, const element_run *run) {
    const int level = run->holder.level;
    if (level < e->top || level > e->bottom) return NULL;
    own_box *holder = &e->levels[level].boxes[run->holder.number - tree->levels[level].own_first];
    return holder->outgoing == NOWHERE && holder->incoming == NOWHERE ? NULL : holder;
}

static leaf leaf_of(const engine *e, const octree *tree, const element_run *run) {
    const int level = run->holder.level;
    const engine_level *l = &e->levels[level];
    leaf made = {.first = run->first,
                 .count = run->count,
                 .sources = run->sources,
                 .targets = run->targets,
                 .half_width = l->design.moments.half_width * l->box_size,
                 .order = l->design.moments.order,
                 .stride = l->design.moments.stride,
                 .components = l->shape.components,
                 .modes = l->operators.modes};
    cube_box_centre(&tree->curve->root, level, tree->levels[level].boxes[run->holder.number].at, made.centre);
    return made;
}

acefmm_status own_boxes_list_leaves(engine *e, const octree *tree, const own_cells *own) {
    for (local_index r = 0; r < own->run_count; r++) {
        own_box *holder = holder_of(e, tree, &own->runs[r]);
        if (holder) holder->leaves++;
    }
    for (engine_level *l = e->levels + e->top; l <= e->levels + e->bottom; l++) {
        local_index count = 0;
        for (own_box *b = l->boxes; b < l->boxes + l->box_count; b++) {
            b->first_leaf = count;
            count += b->leaves;
            b->leaves = 0;
        }
        TRY(NEW(e->owner, l->leaf_numbers, count));
    }
    leaf *leaves = NULL;
    TRY(NEW(e->owner, leaves, own->run_count));
    for (const element_run *run = own->runs; run < own->runs + own->run_count; run++) {
        own_box *holder = holder_of(e, tree, run);
        if (!holder) continue;
        e->levels[run->holder.level].leaf_numbers[holder->first_leaf + holder->leaves++] = e->plan.leaf_count;
        leaves[e->plan.leaf_count++] = leaf_of(e, tree, run);
    }
    e->plan.leaves = leaves;
    return ACEFMM_SUCCESS;
}
