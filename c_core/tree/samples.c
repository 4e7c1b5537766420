#include "tree/samples.h"

#include <string.h>

static element_sample describe(const curve_element *element, int level) {
    const int deepest = morton_level(element->key);
    element_sample sample = {.radius = ldexp(element->radius / 256.0, level - deepest)};
    for (int axis = 0; axis < 3; axis++) {
        double position = element->within[axis] / 256.0;
        for (int l = deepest; l > level; l--)
            position = (position + (morton_digit(element->key, l) >> axis & 1)) / 2;
        sample.position[axis] = position - 0.5;
    }
    return sample;
}

/* Elements with a radius count by their area, as their rows and columns do in the norm of a product. */
static global_index weight_of(const curve_element *element, int level, int role) {
    if (!(element->role & role)) return 0;
    const int smaller = MIN(morton_level(element->key) - level, 16);
    return 1 + (((global_index)element->radius * element->radius << 8) >> 2 * smaller);
}

static span eligible_part(const curve *c, const box *b, int role) {
    return (role == ROLE_SOURCE ? b->radiates : b->receives) ? curve_own_part(c, b->elements) : (span){0, 0};
}

/* One pick from each of LEVEL_SAMPLES equal shares; at random within it, lest it fall in step with a lattice.
 */
static global_index pick(int sample, global_index total) {
    if (sample == LEVEL_SAMPLES) return INT64_MAX;
    uint64_t state = (uint64_t)sample;
    return MIN(total - 1, (global_index)((sample + random_uniform(&state)) / LEVEL_SAMPLES * (double)total));
}

static void weigh_own(const octree *tree, int level, int role, global_index *weight, double *count) {
    const tree_level *here = &tree->levels[level];
    for (local_index b = here->own_first; b < here->own_end; b++) {
        const span part = eligible_part(tree->curve, &here->boxes[b], role);
        for (global_index e = part.first; e < part.first + part.count; e++) {
            const global_index own = weight_of(&tree->curve->elements[e], level, role);
            *weight += own;
            *count += own > 0;
        }
    }
}

acefmm_status octree_sample(const octree *tree, int level, int role, element_sample samples[LEVEL_SAMPLES],
                            double *population) {
    SCRATCH(scratch);
    const curve *c = tree->curve;
    const tree_level *here = &tree->levels[level];
    global_index mine = 0, passed = 0, total = 0, *weights = NULL;
    *population = 0;
    weigh_own(tree, level, role, &mine, population);
    TRY(team_reduce(c->team, REDUCE_SUM, population, 1));
    TRY(NEW(&scratch, weights, c->team->size));
    TRY(team_gather(c->team, &mine, sizeof mine, weights));
    for (int r = 0; r < c->team->size; r++) {
        if (r == c->team->rank) passed = total;
        total += weights[r];
    }

    memset(samples, 0, LEVEL_SAMPLES * sizeof *samples);
    int next = 0;
    global_index wanted = pick(next, total);
    while (wanted < passed) wanted = pick(++next, total);
    for (local_index b = here->own_first; b < here->own_end; b++) {
        const span part = eligible_part(c, &here->boxes[b], role);
        for (global_index e = part.first; e < part.first + part.count; e++)
            for (passed += weight_of(&c->elements[e], level, role); wanted < passed;
                 wanted = pick(++next, total))
                samples[next] = describe(&c->elements[e], level);
    }
    return team_reduce(c->team, REDUCE_SUM, (double *)samples,
                       LEVEL_SAMPLES * sizeof *samples / sizeof(double));
}
