/* Load balance. Each box spreads its cost evenly over its elements, as the engine spreads a shared box's work
   over its holders, and the curve is cut into stretches of equal cost at the nearest ends of cells. */
#include "tree/octree.h"

static acefmm_status count_near(void *context, span near) {
    *(double *)context += (double)near.count;
    return ACEFMM_SUCCESS;
}

static void spread(const curve *c, span over, double cost, double *weights) {
    const span part = curve_own_part(c, over);
    for (global_index i = part.first; i < part.first + part.count; i++)
        weights[i] += cost / (double)over.count;
}

/* Also records the level of each element's cell. */
static acefmm_status weigh_box(const octree *tree, const tree_rules *rules, int level, local_index b,
                               double *weights, uint8_t *cell_levels) {
    const curve *c = tree->curve;
    const tree_level *here = &tree->levels[level];
    const box *own = &here->boxes[b];
    const size_t *far_first = here->far_first + (b - here->own_first);
    const level_rule *rule = &rules->levels[level];
    const double directions = (own->radiates + own->receives) / 2.0;
    spread(c, own->elements,
           (double)(far_first[1] - far_first[0]) * rule->m2l_cost + directions * rule->shift_cost, weights);

    const span members = box_cell(own), part = curve_own_part(c, members);
    if (own->enclosed || part.count == 0) return ACEFMM_SUCCESS;
    double near = 0;
    TRY(octree_visit_near(tree, level, b, count_near, &near));
    const double pairs =
        near * (double)c->sources / (double)c->total * (double)own->targets / (double)own->elements.count;
    spread(c, members, (double)members.count * (pairs * rules->pair_cost + rules->element_cost), weights);
    for (global_index i = part.first; i < part.first + part.count; i++) cell_levels[i] = (uint8_t)level;
    return ACEFMM_SUCCESS;
}

static morton cell_key(const curve *c, const uint8_t *cell_levels, local_index i) {
    return morton_box(c->elements[i].key, cell_levels[i]);
}

/* Collective. Each cut falls before the first cell whose middle lies past it. */
static acefmm_status find_splitters(const curve *c, const double *weights, const uint8_t *cell_levels,
                                    morton *splitters) {
    SCRATCH(scratch);
    team *t = c->team;
    double mine = 0, passed = 0, total = 0, *sums = NULL;
    for (local_index i = 0; i < c->count; i++) mine += weights[i];
    TRY(NEW(&scratch, sums, t->size));
    TRY(team_gather(t, &mine, sizeof mine, sums));
    for (int r = 0; r < t->size; r++) {
        if (r == t->rank) passed = total;
        total += sums[r];
    }

    struct proposal {
        morton key;
        int cuts; /* that lie before this key */
    } *proposals = NULL;
    size_t count = 0;
    TRY(NEW(&scratch, proposals, t->size));
    for (local_index first = 0, end = 0; first < c->count; first = end) {
        const morton key = cell_key(c, cell_levels, first);
        double cost = 0;
        while (end < c->count && cell_key(c, cell_levels, end) == key) cost += weights[end++];
        const int cuts = MIN(t->size - 1, (int)((passed + cost / 2) / total * t->size));
        if (count == 0 || cuts > proposals[count - 1].cuts) proposals[count++] = (struct proposal){key, cuts};
        passed += cost;
    }

    parcel all = {0};
    TRY(team_gather_items(t, &scratch, proposals, count, sizeof *proposals, &all));
    proposals = all.items;
    int made = 0;
    for (size_t i = 0; i < all.count; i++)
        while (made < proposals[i].cuts) splitters[made++] = proposals[i].key;
    while (made < t->size) splitters[made++] = ~(morton)0;
    return ACEFMM_SUCCESS;
}

acefmm_status octree_partition(curve *c, const tree_rules *rules, const tree_rules *costs, octree *tree) {
    if (c->team->size == 1) return ACEFMM_SUCCESS;
    SCRATCH(scratch);
    double *weights = NULL;
    uint8_t *cell_levels = NULL;
    morton *splitters = NULL;
    TRY(NEW(&scratch, weights, c->count));
    TRY(NEW(&scratch, cell_levels, c->count));
    TRY(NEW(&scratch, splitters, c->team->size));
    for (int level = 0; level <= tree->depth; level++)
        for (local_index b = tree->levels[level].own_first; b < tree->levels[level].own_end; b++)
            TRY(weigh_box(tree, costs, level, b, weights, cell_levels));
    TRY(find_splitters(c, weights, cell_levels, splitters));
    pool_release(&tree->memory);
    TRY(curve_split(c, splitters));
    return octree_build(c, rules, tree);
}
