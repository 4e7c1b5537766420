/* The own boxes of each level, and the leaves of elements that they hold. */
#include "engine/state.h"

/* This rank's part of `count` things, as it has part of the box's elements. */
static sample_range share_of(const curve *c, span elements, int count) {
    const span part = curve_own_part(c, elements);
    const global_index before = c->offsets[c->team->rank] + part.first - elements.first;
    return (sample_range){(int)((2 * before * count + elements.count) / (2 * elements.count)),
                          (int)((2 * (before + part.count) * count + elements.count) / (2 * elements.count))};
}

static acefmm_status add_shared(engine *e, const curve *c, span elements, local_index n, stage *s) {
    shared_node *made = &s->shared[s->shared_count++];
    const int first = curve_rank_of(c, elements.first),
              last = curve_rank_of(c, elements.first + elements.count - 1);
    made->node = n;
    TRY(NEW(e->owner, made->ranks, last - first + 1));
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

static void find_children(const octree *tree, int level, const box *b, node *made) {
    const tree_level *below = &tree->levels[level + 1];
    const local_index first = MAX(b->first_child, below->own_first);
    made->first_child = first - below->own_first;
    made->children = MAX(0, MIN(b->first_child + b->children, below->own_end) - first);
}

acefmm_status nodes_create(engine *e, const octree *tree, int level) {
    const tree_level *here = &tree->levels[level];
    const curve *c = tree->curve;
    stage *s = &e->stages[level];
    if ((double)here->count * s->box_places > INT32_MAX)
        return FAIL(ACEFMM_ERROR_LIMIT, "level %d of the tree is too large for one rank: use more ranks",
                    level);
    s->node_count = here->own_end - here->own_first;
    TRY(NEW(e->owner, s->nodes, s->node_count));
    const bool filtered = level > e->top && s->design.form == PLANE_WAVES;
    for (local_index n = 0; n < s->node_count; n++) {
        const box *b = &here->boxes[here->own_first + n];
        const sample_range rings = share_of(c, b->elements, filtered ? s[-1].design.side : 1);
        s->nodes[n] = (node){.outgoing = take_places(b->radiates, s->box_places, &s->outgoing_places),
                             .incoming = take_places(b->receives, s->box_places, &s->incoming_places),
                             .digit = box_digit(b),
                             .samples = share_of(c, b->elements, s->samples),
                             .rings = {rings.first, rings.end}};
        if (level < e->bottom) find_children(tree, level, b, &s->nodes[n]);
        if (curve_own_part(c, b->elements).count < b->elements.count)
            TRY(add_shared(e, c, b->elements, n, s));
    }
    return ACEFMM_SUCCESS;
}

int node_view(const stage *s, local_index n) {
    for (int i = 0; i < s->shared_count; i++)
        if (s->shared[i].node == n) return i + 1;
    return 0;
}

/* Null if the run's box has no far pairs. */
static node *holder_of(const engine *e, const octree *tree, const element_run *run) {
    const int level = run->holder.level;
    if (level < e->top || level > e->bottom) return NULL;
    node *holder = &e->stages[level].nodes[run->holder.number - tree->levels[level].own_first];
    return holder->outgoing == NOWHERE && holder->incoming == NOWHERE ? NULL : holder;
}

static leaf leaf_of(const engine *e, const octree *tree, const element_run *run) {
    const int level = run->holder.level;
    const level_design *design = &e->stages[level].design;
    leaf made = {.first = run->first,
                 .count = run->count,
                 .sources = run->sources,
                 .targets = run->targets,
                 .half_width = design->moments.half_width * cube_box_size(&tree->curve->root, level),
                 .order = design->moments.order,
                 .stride = design->moments.stride,
                 .components = design->form == PLANE_WAVES && e->fields != e->components ? 3 : e->components};
    cube_box_centre(&tree->curve->root, level, tree->levels[level].boxes[run->holder.number].at, made.centre);
    return made;
}

acefmm_status leaves_list(engine *e, const octree *tree, const own_cells *own) {
    for (local_index r = 0; r < own->run_count; r++) {
        node *holder = holder_of(e, tree, &own->runs[r]);
        if (holder) holder->leaves++;
    }
    for (stage *s = e->stages + e->top; s <= e->stages + e->bottom; s++) {
        local_index count = 0;
        for (node *n = s->nodes; n < s->nodes + s->node_count; n++) {
            n->first_leaf = count;
            count += n->leaves;
            n->leaves = 0;
        }
        TRY(NEW(e->owner, s->leaf_numbers, count));
    }
    leaf *leaves = NULL;
    TRY(NEW(e->owner, leaves, own->run_count));
    for (const element_run *run = own->runs; run < own->runs + own->run_count; run++) {
        node *holder = holder_of(e, tree, run);
        if (!holder) continue;
        e->stages[run->holder.level].leaf_numbers[holder->first_leaf + holder->leaves++] = e->plan.leaf_count;
        leaves[e->plan.leaf_count++] = leaf_of(e, tree, run);
    }
    e->plan.leaves = leaves;
    return ACEFMM_SUCCESS;
}
