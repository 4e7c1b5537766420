#include "engine/plan/geometry.h"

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
    return ACEFMM_SUCCESS;
}
