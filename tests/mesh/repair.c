/* Each step of repair, on bodies whose volumes and counts are known. */
#include "common.h"
#include "mesh/growth.h"
#include "support/shapes.h"

static uint64_t seed = 7;

/* Adds a part as loose triangles with random winding and a little noise, as the worst STL files have it. */
static void add_loose(mesh *m, mesh part, double x, double y, double z) {
    mesh_growth growth = growth_begin(m);
    const double shift[3] = {x, y, z}, noise = 1e-9 * mesh_measure(&part).shortest_edge;
    for (local_index t = 0; t < part.triangle_count; t++) {
        const local_index first = m->node_count, flip = random_uniform(&seed) < 0.5;
        for (int c = 0; c < 3; c++) {
            double point[3];
            for (int axis = 0; axis < 3; axis++)
                point[axis] = mesh_corner(&part, t, c)[axis] + shift[axis] + noise * random_uniform(&seed);
            REQUIRE(growth_add_node(&growth, point));
        }
        REQUIRE(growth_add_triangle(&growth, first, first + 1 + flip, first + 2 - flip));
    }
}

static mesh cube(pool *p, double side) {
    return shape_box(p, side, side, side, side / 2);
}

static void test_welding(pool *p) {
    const mesh whole = shape_two_spheres(p, 1, 0.3, 1e-6, 3e-7);
    mesh m = {.owner = p};
    add_loose(&m, whole, 0, 0, 0);
    add_loose(&m, whole, 0, 0, 0);
    const mesh_repairs r = repaired(&m);
    CHECK(m.node_count == whole.node_count && m.triangle_count == whole.triangle_count);
    CHECK(r.welded_nodes == 6 * whole.triangle_count - whole.node_count);
    CHECK(r.duplicate_triangles == whole.triangle_count && r.closed && r.closed_parts == 2);
    CHECK_BELOW(fabs(enclosed_volume(&m) / enclosed_volume(&whole) - 1), 1e-8);
}

/* A solid, a hollow in it, an island in the hollow, and a solid beside them. */
static void test_cavities(pool *p) {
    mesh m = {.owner = p};
    add_loose(&m, cube(p, 2), 0.1, 0, 0);
    add_loose(&m, cube(p, 4), 0, 0, 0);
    add_loose(&m, cube(p, 1), 0, 0, 0);
    add_loose(&m, cube(p, 3), 0, 0, 5);
    const mesh_repairs r = repaired(&m);
    CHECK(r.closed_parts == 4 && r.cavities == 1 && r.overlapping_parts == 0);
    CHECK_BELOW(fabs(enclosed_volume(&m) - (64 - 8 + 1 + 27)), 1e-6);
    CHECK(repaired(&m).flipped_triangles == 0);
}

/* A bar with each end buried in a cube is no cavity if it is left so, and one body with them if it is joined.
 */
static void test_overlap(pool *p) {
    mesh m = {.owner = p};
    add_loose(&m, shape_box(p, 4, 0.5, 0.5, 0.5), 0, 0, 0);
    add_loose(&m, cube(p, 2), -2.1, 0.05, 0);
    add_loose(&m, cube(p, 2), 2.1, 0.05, 0);
    mesh_repairs r;
    REQUIRE(mesh_repair_with(&m, &(repair_options){.no_join = true}, &r));
    CHECK(r.closed_parts == 3 && r.cavities == 0 && r.overlapping_parts > 0);
    CHECK_BELOW(fabs(enclosed_volume(&m) - 17), 1e-6);
    r = repaired(&m);
    CHECK(r.closed_parts == 1 && r.joints.count == 2 && r.overlapping_parts == 0);
    CHECK_BELOW(fabs(enclosed_volume(&m) - (16 + 2.2 * 0.25)), 1e-6);
}

/* Every unknown joins two triangles at an edge, and those that join a closed one to an open one are counted.
 */
static local_index mixed_unknowns(const mesh *m, mesh_basis basis) {
    local_index mixed = 0;
    for (local_index n = 0; n < 2 * basis.count; n += 2) {
        const local_index plus = basis.triangles[n], minus = basis.triangles[n + 1];
        int common = 0;
        for (int i = 0; i < 9; i++) common += mesh_triangle(m, plus)[i / 3] == mesh_triangle(m, minus)[i % 3];
        CHECK(common == 2);
        mixed += m->closed[plus] != m->closed[minus];
    }
    return mixed;
}

static void test_junctions(pool *p) {
    mesh finned = {.owner = p}, walled = {.owner = p}, touching = {.owner = p};
    add_loose(&finned, shape_finned_box(p, 1, 0.5, 0.57), 0, 0, 0);
    mesh_repairs r = repaired(&finned);
    CHECK(r.closed_parts == 1 && r.open_parts == 1 && r.junction_edges == 2 && r.boundary_edges == 4 &&
          !r.closed);
    CHECK_BELOW(fabs(enclosed_volume(&finned) - 1), 1e-6);
    CHECK(basis_of(&finned).count == 72 + 3 + 2 && mixed_unknowns(&finned, basis_of(&finned)) == 2);

    add_loose(&walled, cube(p, 1), 0, 0, 0);
    add_loose(&walled, cube(p, 1), 1, 0, 0);
    r = repaired(&walled);
    CHECK(r.duplicate_triangles == 8 && r.closed_parts == 1 && r.open_parts == 1 && r.junction_edges == 8);
    CHECK_BELOW(fabs(enclosed_volume(&walled) - 2), 1e-6);
    CHECK(mixed_unknowns(&walled, basis_of(&walled)) == 8);

    add_loose(&touching, cube(p, 1), 0, 0, 0);
    add_loose(&touching, cube(p, 1), 1, 1, 0);
    r = repaired(&touching);
    CHECK(r.open_parts == 0 && r.junction_edges == 2 && basis_of(&touching).count == 2 * 72 + 2);
    CHECK_BELOW(fabs(enclosed_volume(&touching) - 2), 1e-6);
}

/* A tetrahedron with node 5 on an edge, a flat triangle to fill the slit, a needle and a stray node. */
static void test_degenerate(pool *p) {
    mesh m = parsed(p, "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 0.5 0 0\nv 9 9 9\n"
                       "f 1 3 2\nf 1 5 4\nf 5 2 4\nf 1 2 5\nf 2 3 4\nf 3 1 4\nf 1 1 2\n");
    const mesh_repairs r = repaired(&m);
    CHECK(r.degenerate_triangles == 2 && r.unused_nodes == 1 && r.closed && r.triangles == 6);
    CHECK_BELOW(fabs(enclosed_volume(&m) - 1.0 / 6), 1e-15);
    message_log log;
    message_sink messages = message_log_begin(&log);
    mesh_repairs_tell(&r, &messages);
    CHECK(strcmp(log.text,
                 "dropped 1 node of no triangle\ndropped 2 degenerate triangles\nfound 1 closed part\n") ==
          0);

    m = parsed(p, "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n");
    CHECK_FAILS(mesh_repair(&m, NULL), ACEFMM_ERROR_MESH, "no triangle with an area");
}

static void test_sheets(pool *p) {
    mesh m = {.owner = p};
    add_loose(&m, shape_plate(p, 1, 1, 0.57), 0, 0, 0);
    add_loose(&m, shape_plate(p, 1, 1, 0.38), 1, 0, 0);
    mesh_repairs r = repaired(&m);
    CHECK(r.triangles == 8 + 18 && r.hanging_nodes == 3 && r.open_parts == 1 && r.boundary_edges == 6 + 9);
    double normal[3], flux = 0;
    for (local_index t = 0; t < m.triangle_count; t++) {
        mesh_normal(&m, t, normal);
        flux += normal[2] / 2;
    }
    CHECK_BELOW(fabs(fabs(flux) - 2), 1e-6);

    /* A square meshed once for each face holds no volume, and a Moebius strip has only one face. */
    m = parsed(p, "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\nf 2 1 4\nf 2 4 3\n");
    CHECK(repaired(&m).closed_parts == 0);
    m = parsed(p,
               "v 0 0 0\nv 3 0 0\nv 0 3 0\nv 0 0 3\nv 2 2 2\nf 1 2 3\nf 2 3 4\nf 3 4 5\nf 4 5 1\nf 5 1 2\n");
    REQUIRE(mesh_repair_with(&m, &(repair_options){.no_join = true}, &r)); /* this one crosses itself */
    CHECK(r.open_parts == 1 && r.closed_parts == 0 && basis_of(&m).count == 5);
}

int main(void) {
    SCRATCH(scratch);
    test_welding(&scratch);
    test_cavities(&scratch);
    test_overlap(&scratch);
    test_junctions(&scratch);
    test_degenerate(&scratch);
    test_sheets(&scratch);
    return check_exit_status();
}
