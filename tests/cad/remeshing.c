/* Remeshing keeps the shape and the groups of bodies whose measures are known. */
#include "labels.h"
#include "mesh/growth.h"
#include "mesh/prepare/prepare.h"
#include "mesh/remesh/walls.h"
#include "support/shapes.h"

static mesh_repairs remeshed(mesh *m, double edge) {
    const mesh_recipe recipe = {.unit = 1, .remeshes = true, .target = {edge, INFINITY}};
    mesh_history history = {.origin.format = "shape"};
    const acefmm_status status = mesh_prepare("shape", &recipe, &(message_sink){0}, m, &history);
    if (status == ACEFMM_ERROR_FILE && strstr(acefmm_error_message(), "needs Gmsh")) exit(EXIT_SKIPPED);
    REQUIRE(status);
    CHECK_BELOW(mesh_measure(m).longest_edge, LONGEST_SHARE * edge);
    return history.repairs;
}

static void check_mean_edge(const mesh *m, double edge) {
    CHECK_BELOW(fabs(mesh_measure(m).mean_edge / edge - 1), 0.15);
}

/* An outline of (radius, height), turned about z in flat strips as a CAD program exports it. Each ring is
   ahead of the last by `twist` steps. */
static mesh turned(pool *owner, const double (*outline)[2], int points, int steps, double twist) {
    mesh m = {.owner = owner};
    mesh_growth g = growth_begin(&m);
    for (int p = 0; p < points; p++)
        for (int s = 0; s < steps; s++) {
            const int ring_pair = p / 2;
            const double angle = 2 * PI * (s + twist * ring_pair) / steps, radius = outline[p][0];
            const int here = p * steps, above = (p + 1) % points * steps, next = (s + 1) % steps;
            REQUIRE(growth_add_node(&g, (double[]){radius * cos(angle), radius * sin(angle), outline[p][1]}));
            REQUIRE(growth_add_triangle(&g, here + s, here + next, above + next));
            REQUIRE(growth_add_triangle(&g, here + s, above + next, above + s));
        }
    return m;
}

static const char *box_rule(const double centre[3], const void *context) {
    (void)context;
    return centre[0] > 0 && centre[2] > 0.2499 ? "<\"; System \"x\xff=7>[=3]" : "[=3]";
}

/* A group ends in the middle of a flat face, and has a name that would break a script. */
static void test_groups(void) {
    SCRATCH(memory);
    static const char name[] = "\"; System \"x\xff";
    mesh m = shape_box(&memory, 1, 1, 0.5, 0.0625);
    membership walls = 0;
    REQUIRE(mesh_add_group(&m, 3));
    REQUIRE(mesh_add_group(&m, 7));
    REQUIRE(mesh_name_group(&m, 1, name, strlen(name)));
    m.groups->list[0].is_volume = true;
    REQUIRE(membership_add(m.groups, &walls, 0));
    membership both = walls;
    REQUIRE(membership_add(m.groups, &both, 1));
    for (local_index t = 0; t < m.triangle_count; t++) {
        bool is_inside = true;
        for (int c = 0; c < 3; c++)
            is_inside &= mesh_corner(&m, t, c)[0] > -1e-9 && mesh_corner(&m, t, c)[2] > 0.2499;
        REQUIRE(mesh_set_membership(&m, (size_t)t, 1, is_inside ? both : walls));
    }
    check_labels(&m, box_rule, NULL, "before");
    CHECK(remeshed(&m, 0.125).boundary_edges == 0);
    check_labels(&m, box_rule, NULL, "after");
    check_mean_edge(&m, 0.125);
    CHECK_BELOW(fabs(enclosed_volume(&m) - 0.5), 1e-12);
}

static void test_junctions_and_rims(void) {
    SCRATCH(memory);
    mesh m = shape_finned_box(&memory, 1, 0.3, 0.25);
    const mesh_repairs r = remeshed(&m, 0.1);
    CHECK(r.closed_parts == 1 && r.open_parts == 1 && r.junction_edges == 10 && r.boundary_edges == 16);
    CHECK_BELOW(fabs(mesh_measure(&m).area - 6.3), 1e-12);
    check_mean_edge(&m, 0.1);
}

/* The same input gives the same bits. */
static void test_sphere(void) {
    SCRATCH(memory);
    mesh m = shape_sphere(&memory, 0.6, 0.04), again = shape_sphere(&memory, 0.6, 0.04);
    CHECK(remeshed(&m, 0.1).closed_parts == 1 && remeshed(&again, 0.1).boundary_edges == 0);
    check_mean_edge(&m, 0.1);
    CHECK(m.node_count == again.node_count);
    for (local_index n = 0; n < MIN(m.node_count, again.node_count); n++) {
        CHECK_BELOW(fabs(norm3(mesh_node(&m, n)) - 0.6), 1e-3);
        CHECK(relative_error(NULL, mesh_node(&m, n), mesh_node(&again, n), 3) == 0);
    }
}

/* The slivers of a rod become some 1,400 good triangles, and a wire needs no 35,000 equilateral ones. */
static void test_rods(void) {
    SCRATCH(memory);
    mesh rod = turned(&memory, (const double[][2]){{0, 0}, {0.25, 0}, {0.25, 3}, {0, 3}}, 4, 32, 0);
    CHECK(remeshed(&rod, 0.1).closed_parts == 1 && rod.triangle_count < 1600);
    CHECK_BELOW(20, mesh_measure(&rod).smallest_angle);
    CHECK_BELOW(fabs(enclosed_volume(&rod) / (3 * PI / 16) - 1), 0.03);
    mesh wire = turned(&memory, (const double[][2]){{0, 0}, {0.002, 0}, {0.002, 3}, {0, 3}}, 4, 32, 0);
    CHECK(remeshed(&wire, 0.1).boundary_edges == 0);
    CHECK_BELOW(wire.triangle_count, 8000);
    CHECK_BELOW(fabs(mesh_measure(&wire).area / (2 * PI * 0.002 * 3) - 1), 0.04);
}

/* The wall is a fifth of what the usual facets would sag. */
static void test_thin_wall(void) {
    SCRATCH(memory);
    local_index crossed = 0;
    mesh m =
        turned(&memory, (const double[][2]){{0.3, 0}, {0.3, 0.3}, {0.299, 0.3}, {0.299, 0}}, 4, 120, 0.5);
    const mesh_repairs r = remeshed(&m, 0.1);
    REQUIRE(mesh_find_crossed_walls(&m, NULL, &crossed));
    CHECK(r.closed_parts == 1 && r.open_parts == 0 && crossed < 0 &&
          r.faults[FAULT_SELF_INTERSECTION].count == 0);
    CHECK_BELOW(fabs(enclosed_volume(&m) / (PI * 0.599e-3 * 0.3) - 1), 0.2);
}

/* A cone meets a cylinder at 15 degrees, which is not sharp. The nodes must still follow that crease. */
static void test_crease(void) {
    SCRATCH(memory);
    const double top = 0.5 - 0.5 * tan(PI / 12);
    mesh m =
        turned(&memory, (const double[][2]){{0, 0}, {0.5, 0}, {0.5, 0.43}, {top, 0.93}, {0, 0.93}}, 5, 90, 0);
    REQUIRE(mesh_subdivide(&m, 0.2));
    (void)remeshed(&m, 0.1);
    for (local_index t = 0; t < m.triangle_count; t++)
        for (int c = 0; c < 3; c++)
            CHECK((mesh_corner(&m, t, c)[2] - 0.43) * (mesh_corner(&m, t, (c + 1) % 3)[2] - 0.43) > -1e-12);
}

int main(void) {
    test_groups();
    test_junctions_and_rims();
    test_sphere();
    test_rods();
    test_thin_wall();
    test_crease();
    return check_exit_status();
}
