#include "mesh/remesh/walls.h"

#include "mesh/repair/pair_search.h"
#include "mesh/repair/proximity.h"

/* Facets of one wall's two sides differ by less than the turn between neighbours, which is about 25 degrees.
   Parts that were drawn to cross mostly do so more steeply. Chosen. */
static const double least_parallel_cosine = 0.9;

/* A corner lies in a triangle's plane if it is within this share of the triangle's length. */
static const double in_plane = 1e-6;

typedef struct crossings {
    const mesh *m;
    bool *is_crossed;
    local_index example;
} crossings;

static bool straddles(const mesh *m, local_index triangle, local_index plane, const double normal[3]) {
    double lowest = 0, highest = 0, offset[3];
    for (int c = 0; c < 3; c++) {
        subtract3(mesh_corner(m, triangle, c), mesh_corner(m, plane, 0), offset);
        lowest = fmin(lowest, dot3(offset, normal));
        highest = fmax(highest, dot3(offset, normal));
    }
    return fmin(-lowest, highest) > in_plane * triangle_length(m, plane);
}

static acefmm_status check_pair(void *context, local_index a, local_index b) {
    crossings *found = context;
    const mesh *m = found->m;
    double normals[2][3];
    meeting meetings[MEETING_LIMIT];
    for (int c = 0; c < 3; c++)
        if (triangle_has_node(m, a, mesh_triangle(m, b)[c])) return ACEFMM_SUCCESS;
    (void)unit_normal(m, a, normals[0]);
    (void)unit_normal(m, b, normals[1]);
    if (fabs(dot3(normals[0], normals[1])) < least_parallel_cosine || !straddles(m, a, b, normals[1]) ||
        !straddles(m, b, a, normals[0]) || find_meetings(m, a, b, 0, meetings) == 0)
        return ACEFMM_SUCCESS;
    found->example = a;
    if (found->is_crossed) found->is_crossed[a] = found->is_crossed[b] = true;
    return ACEFMM_SUCCESS;
}

acefmm_status mesh_find_crossed_walls(const mesh *m, bool *is_crossed, local_index *example) {
    SCRATCH(scratch);
    crossings found = {.m = m, .example = -1};
    int64_t steps = INT64_MAX;
    pair_search search = {
        .m = m, .count = m->triangle_count, .visit = check_pair, .context = &found, .steps_left = &steps};
    found.is_crossed = is_crossed;
    TRY(NEW(&scratch, search.items, m->triangle_count));
    for (local_index t = 0; t < m->triangle_count; t++) search.items[t] = (search_item){t, NO_CHART, 0};
    TRY(search_pairs(&search));
    *example = found.example;
    return ACEFMM_SUCCESS;
}
