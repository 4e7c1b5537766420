/* Refinement meets the length, keeps the surface, and leaves nothing to repair. */
#include "common.h"
#include "support/shapes.h"

static void check_refinement(mesh m, double max_edge) {
    const mesh_repairs coarse = repaired(&m);
    const double volume = enclosed_volume(&m), angle = mesh_measure(&m).smallest_angle;
    REQUIRE(mesh_subdivide(&m, max_edge));
    const mesh_measures measures = mesh_measure(&m);
    CHECK(measures.longest_edge <= max_edge && measures.longest_edge > max_edge / 2);
    CHECK_BELOW(angle / 2, measures.smallest_angle);
    CHECK_BELOW(fabs(measures.area / coarse.area - 1), 1e-11);
    CHECK_BELOW(fabs(enclosed_volume(&m) - volume), 1e-11);

    const mesh_repairs fine = repaired(&m);
    CHECK(fine.welded_nodes + fine.hanging_nodes + fine.flipped_triangles + fine.degenerate_triangles == 0);
    CHECK(fine.closed == coarse.closed && fine.closed_parts == coarse.closed_parts &&
          fine.open_parts == coarse.open_parts);
}

int main(void) {
    SCRATCH(p);
    check_refinement(shape_box(&p, 1, 2, 3, 10), 0.2);
    check_refinement(shape_box(&p, 10, 0.01, 0.3, 100), 0.2);
    check_refinement(shape_finned_box(&p, 1, 0.3, 1), 0.11);
    check_refinement(shape_graded_sphere(&p, 1, 0.5, 0.01, 0.3), 0.1);
    check_refinement(shape_almond(&p, 1, 0.1), 0.03);

    mesh m = shape_box(&p, 1, 1, 1, 10);
    REQUIRE(mesh_subdivide(&m, 2));
    CHECK(m.triangle_count == 12);
    CHECK_FAILS(mesh_subdivide(&m, 0), ACEFMM_ERROR_ARGUMENT, "must be positive");
    CHECK_FAILS(mesh_subdivide(&m, NAN), ACEFMM_ERROR_ARGUMENT, "must be positive");
    CHECK_FAILS(mesh_subdivide(&m, 1e-6), ACEFMM_ERROR_LIMIT, "check the unit");
    return check_exit_status();
}
