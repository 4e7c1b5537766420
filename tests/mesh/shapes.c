/* The generated bodies have their exact areas and volumes, good triangles, and nothing to repair. */
#include "support/shapes.h"
#include "common.h"

typedef struct expectation {
    double area, volume; /* the volume within the closed triangles */
    double edge, angle;  /* mean edge, or zero for a graded body; least angle in degrees */
    local_index closed_parts, open_parts;
} expectation;

/* Returns the number of unknowns. */
static local_index check_shape(mesh m, expectation expected) {
    const mesh_measures measures = mesh_measure(&m);
    const double volume = enclosed_volume(&m);
    CHECK_BELOW(fabs(measures.area / expected.area - 1), 0.02);
    CHECK_BELOW(fabs(volume - expected.volume), 0.04 * expected.volume + 1e-15);
    if (expected.edge > 0) CHECK_BELOW(fabs(measures.mean_edge / expected.edge - 1), 0.08);
    CHECK_BELOW(expected.angle, measures.smallest_angle);

    const local_index nodes = m.node_count, triangles = m.triangle_count;
    const mesh_repairs repairs = repaired(&m);
    CHECK(m.node_count == nodes && m.triangle_count == triangles && repairs.flipped_triangles == 0);
    CHECK(enclosed_volume(&m) == volume);
    CHECK(repairs.closed_parts == expected.closed_parts && repairs.open_parts == expected.open_parts);
    CHECK(repairs.closed == (expected.open_parts == 0) && repairs.cavities + repairs.overlapping_parts == 0);
    return basis_of(&m).count;
}

int main(void) {
    SCRATCH(p);
    CHECK(check_shape(shape_sphere(&p, 1, 0.1), (expectation){4 * PI, 4 * PI / 3, 0.1, 50, 1, 0}) == 4320);
    const local_index graded = check_shape(shape_graded_sphere(&p, 2, 0.1, 1e-4, GRADED_SPHERE_RATE),
                                           (expectation){16 * PI, 32 * PI / 3, 0, 30, 1, 0});
    CHECK(graded > 73000 && graded < 77000);
    /* The almond's area and volume are quadratures of its formula. */
    check_shape(shape_almond(&p, 1, 0.02), (expectation){0.6280, 0.02312, 0.02, 10, 1, 0});
    check_shape(shape_plate(&p, 2, 1, 0.1), (expectation){2, 0, 0.1, 40, 0, 1});
    check_shape(shape_box(&p, 1, 2, 3, 0.2), (expectation){22, 6, 0.2, 40, 1, 0});
    check_shape(shape_rod(&p, 10, 0.1, 0.04),
                (expectation){2 * PI, PI * (0.098 + 0.004 / 3), 0.04, 30, 1, 0});
    check_shape(shape_finned_box(&p, 1, 0.5, 0.1), (expectation){6.5, 1, 0.1, 40, 1, 1});
    check_shape(shape_duct(&p, 2, 0.5, 0.1), (expectation){2.25 * PI, 0, 0.1, 30, 0, 1});
    check_shape(shape_two_spheres(&p, 1, 0.1, 1e-6, 1e-7), (expectation){4 * PI, 4 * PI / 3, 0, 50, 2, 0});
    return check_exit_status();
}
