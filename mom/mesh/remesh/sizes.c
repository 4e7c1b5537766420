#include "mesh/remesh/sizes.h"

/* mesh/cad/script.c has the same formulas in Gmsh's language. */
acefmm_status mesh_sizes_choose(const mesh_target *target, double area, mesh_sizes *sizes) {
    if (!(area > 0)) return FAIL(ACEFMM_ERROR_MESH, "there is no surface to mesh");
    const double longest = sqrt(area) / EDGES_ACROSS, edge = fmin(target->edge, longest);
    *sizes =
        (mesh_sizes){.edge = edge,
                     .shortest = SHORTEST_SHARE * edge,
                     .around = fmin(fmax(FEWEST_AROUND, SMALL_AROUND * target->edge / longest), MOST_AROUND),
                     .triangles = area / edge / edge / UNIT_TRIANGLE_AREA};
    const bool is_past_limit = !(sizes->triangles <= MESHED_TRIANGLE_LIMIT);
    if (!is_past_limit && sizes->triangles <= target->most_triangles) return ACEFMM_SUCCESS;
    return FAIL(is_past_limit ? ACEFMM_ERROR_LIMIT : ACEFMM_ERROR_MEMORY,
                "edges of %.3g m on an area of %.3g m^2 would take %.2g triangles, but %s %.2g: check the "
                "length `unit`, and ask for longer edges or a lower frequency",
                edge, area, sizes->triangles, is_past_limit ? "the limit is" : "there is memory for",
                is_past_limit ? MESHED_TRIANGLE_LIMIT : target->most_triangles);
}
