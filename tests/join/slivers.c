/* Parts as CAD programs facet them, with slivers as long as the part, must keep their shape when they are
   joined. `test_join_slivers FIRST END` runs other draws. */
#include "parts.h"

#include <stdio.h>

/* An open tube of radius 1 about the z axis, with two triangles to a side. */
static mesh faceted_tube(pool *p, int sides, double length) {
    mesh m = {p, .node_count = 2 * sides, .triangle_count = 2 * sides};
    REQUIRE(NEW(p, m.nodes, 3 * m.node_count));
    REQUIRE(NEW(p, m.triangles, 3 * m.triangle_count));
    for (local_index node = 0; node < m.node_count; node++) {
        const int side = node / 2, end = node % 2;
        const double angle = 2 * PI * side / sides;
        const double point[3] = {cos(angle), sin(angle), length * (end - 0.5)};
        for (int i = 0; i < 3; i++) {
            mesh_node(&m, node)[i] = point[i];
            mesh_triangle(&m, node)[end ? i : 2 - i] = (node + i) % m.node_count;
        }
    }
    return m;
}

static double area_of(const mesh *m) {
    double area = 0, normal[3];
    for (local_index t = 0; t < m->triangle_count; t++) {
        mesh_normal(m, t, normal);
        area += norm3(normal) / 2;
    }
    return area;
}

/* Both parts are open, so nothing is buried. The area may change by what the facets lack of a true tube. */
static bool draw_crossing(pool *p, uint64_t seed) {
    const int kind = (int)(seed % 3), sides = (int)random_between(&seed, 16, 100);
    const mesh hull = faceted_tube(p, sides, random_between(&seed, 6, 40));
    const mesh other = kind == 0   ? shape_plate(p, 3, 3, random_between(&seed, 0.2, 3))
                       : kind == 1 ? tube(p, 3, 0.4, random_between(&seed, 0.08, 0.2))
                                   : faceted_tube(p, sides + 7, 5);
    mesh m = both(hull, moved(tumbled(other, &seed), 0.5, 0.1, 1));
    const double area = area_of(&m), allowed = fmax(square(PI / sides) / 6, 1e-3) * area;
    const outcome o = joined(&m);
    const bool is_right = o.faults == 0 && o.repairs.open_parts == 1 && fabs(o.area - area) <= allowed;
    if (!is_right)
        (void)fprintf(stderr, "%d sides: area %g of %g, %d faults\n", sides, o.area, area, o.faults);
    return is_right;
}

int main(int argc, char **argv) {
    run_draws(argc, argv, 6, draw_crossing);
    return check_exit_status();
}
