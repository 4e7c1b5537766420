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

static span eligible_part(const curve *c, const box *b, int role) {
    return (role == ROLE_SOURCE ? b->radiates : b->receives) ? curve_own_part(c, b->elements) : (span){0, 0};
}

/* One pick from each of LEVEL_SAMPLES equal shares; at random within it, lest it fall in step with a lattice.
 */
static global_index pick(int sample, global_index total) {
    uint64_t state = (uint64_t)sample;
    return MIN(total - 1, (global_index)((sample + random_uniform(&state)) / LEVEL_SAMPLES * (double)total));
}

acefmm_status octree_sample(const octree *tree, int level, int role, element_sample samples[LEVEL_SAMPLES],
                            double *population) {
    SCRATCH(scratch);
    const curve *c = tree->curve;
    const tree_level *here = &tree->levels[level];
    const local_index *before = role == ROLE_SOURCE ? c->sources_before : c->targets_before;
    global_index mine = 0, passed = 0, total = 0, *counts = NULL;
    for (local_index b = here->own_first; b < here->own_end; b++) {
        const span part = eligible_part(c, &here->boxes[b], role);
        mine += before[part.first + part.count] - before[part.first];
    }
    TRY(NEW(&scratch, counts, c->team->size));
    TRY(team_gather(c->team, &mine, sizeof mine, counts));
    for (int r = 0; r < c->team->size; r++) {
        if (r == c->team->rank) passed = total;
        total += counts[r];
    }
    *population = (double)total;

    memset(samples, 0, LEVEL_SAMPLES * sizeof *samples);
    int next = 0;
    while (next < LEVEL_SAMPLES && pick(next, total) < passed) next++;
    for (local_index b = here->own_first; b < here->own_end; b++) {
        const span part = eligible_part(c, &here->boxes[b], role);
        const global_index shift = passed - before[part.first];
        passed = shift + before[part.first + part.count];
        for (global_index e = part.first; next < LEVEL_SAMPLES && pick(next, total) < passed; next++) {
            const global_index wanted = pick(next, total) - shift;
            while (before[e + 1] <= wanted) e++;
            samples[next] = describe(&c->elements[e], level);
        }
    }
    return team_reduce(c->team, REDUCE_SUM, (double *)samples,
                       LEVEL_SAMPLES * sizeof *samples / sizeof(double));
}
