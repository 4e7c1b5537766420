#include "engine/plan/geometry.h"

/* A kernel's fall is set against its fall on a scale this much smaller, where a decay that matters here has
   not begun. Less than a percent between them is no decay. Chosen. */
static const double smaller_scale = 1.0 / 64, no_decay = 0.99;

static const double least_decay = 1e-100; /* whose square is still a normal double */

double kernel_decay(const green *kernel, double from, double to) {
    const double r[4] = {from, to, smaller_scale * from, smaller_scale * to};
    double complex values[4];
    kernel->evaluate(kernel, COUNT_OF(r), r, values);
    const double kept = cabs(values[1]) / cabs(values[0]) / (cabs(values[3]) / cabs(values[2]));
    return kept >= no_decay ? 1 : fmax(kept, least_decay);
}

/* With strong decay the nearest offsets make all of a level's interactions, however few pairs they have. */
static acefmm_status emphasise_offsets(pool *owner, level_geometry *g) {
    const offset_set *all = &g->offsets;
    TRY(NEW(owner, g->emphasis, all->count));
    for (const green *kernel = g->request->kernels; kernel < g->request->kernels + g->request->kernel_count;
         kernel++)
        for (local_index o = 0; o < all->count; o++) {
            const double distance = g->box_size * sqrt(offset_squared(all->offsets[o].step));
            g->emphasis[o] =
                fmax(g->emphasis[o], square(kernel_decay(kernel, g->box_size * g->nearest, distance)));
        }
    return ACEFMM_SUCCESS;
}

acefmm_status level_geometry_sample(const octree *tree, const engine_request *request, int level,
                                    double separation, pool *owner, level_geometry *g) {
    double sources = 0;
    g->request = request;
    g->box_size = cube_box_size(&tree->curve->root, level);
    g->separation = separation;
    TRY(offset_set_merge(tree->curve->team, owner, &tree->levels[level].offsets, &g->offsets));
    TRY(octree_sample(tree, level, ROLE_SOURCE, g->samples[SOURCE_END], &sources));
    TRY(octree_sample(tree, level, ROLE_TARGET, g->samples[TARGET_END], &g->targets));
    g->radius = 0;
    for (int i = 0; i < LEVEL_SAMPLES; i++)
        g->radius +=
            (g->samples[SOURCE_END][i].radius + g->samples[TARGET_END][i].radius) / (2 * LEVEL_SAMPLES);
    g->nearest = INFINITY;
    for (local_index o = 0; o < g->offsets.count; o++)
        g->nearest = fmin(g->nearest, sqrt(offset_squared(g->offsets.offsets[o].step)));
    return emphasise_offsets(owner, g);
}
