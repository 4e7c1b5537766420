/* What repair says of the parts that it does not join, and what it keeps of those that it does. */
#include "parts.h"

#include "mesh/common.h"
#include "mesh/edges.h"
#include "mesh/groups.h"
#include "mesh/growth.h"

static bool tells(const mesh_repairs *repairs, const char *text) {
    message_log log;
    message_sink messages = message_log_begin(&log);
    mesh_repairs_tell(repairs, &messages);
    return strstr(log.text, text) != NULL;
}

static size_t count_of(const mesh_faults *faults, fault_kind kind) {
    size_t count = 0;
    for (size_t i = 0; i < faults->count; i++) count += faults->list[i].kind == kind;
    return count;
}

/* A mast of side 1/4 and height 1 that stands on a unit cube, or is sunk into it. */
static mesh mast_on_cube(pool *p, double depth) {
    return both(shape_box(p, 1, 1, 1, 0.3), moved(shape_box(p, 0.25, 0.25, 1, 0.2), 0.11, 0.07, 1 - depth));
}

static void test_no_join(pool *p) {
    mesh m = mast_on_cube(p, 0.2);
    const local_index triangles = m.triangle_count;
    mesh_faults faults = {.owner = p};
    mesh_repairs r;
    const repair_options options = {true, .to_file = {{0, 1000}, {-1000}, {0, 0, 1000}}, .faults = &faults};
    REQUIRE(mesh_repair_with(&m, &options, &r));
    CHECK(m.triangle_count == triangles && r.closed_parts == 2 && r.faults[FAULT_CONTACT].count == 1);
    const double *at = r.faults[FAULT_CONTACT].positions[0];
    CHECK_BELOW(fabs(fmax(fabs(at[0] - 70), fabs(at[1] + 110)) - 125) + fabs(at[2] - 500), 1e-6);
    CHECK(tells(&r, "warning: parts touch or cross without being joined at (") &&
          tells(&r, "joining is off"));
    CHECK(faults.count >= 8 && count_of(&faults, FAULT_CONTACT) == faults.count);
    r = repaired(&m);
    CHECK(tells(&r, "joined parts that touch or cross at 1 place: (") && !tells(&r, "warning"));
}

static void test_point_contacts(pool *p) {
    mesh m = shape_plate(p, 12, 4, 0.7);
    for (int i = 0; i < 5; i++) {
        const mesh spike =
            parsed(p, "v 0 0 0\nv 1 0 1\nv 0 1 1\nv 0 0 1\nf 1 2 3\nf 1 3 4\nf 1 4 2\nf 2 3 4\n");
        m = both(m, moved(spike, 2.5 * i - 5.1, 0.1, 0));
    }
    const local_index triangles = m.triangle_count;
    const mesh_repairs r = joined(&m).repairs;
    CHECK(m.triangle_count == triangles && r.joints.count == 0);
    CHECK(tells(
        &r, "(-5.1, 0.1, 0), (-2.6, 0.1, 0), (-0.1, 0.1, 0) and 2 more places: they meet only in a point"));
}

static void test_self_intersection(pool *p) {
    mesh m = shape_sphere(p, 1, 0.3);
    for (int axis = 0; axis < 3; axis++) m.nodes[axis] *= -1.3;
    const local_index triangles = m.triangle_count;
    mesh_repairs r = joined(&m).repairs;
    CHECK(m.triangle_count == triangles && tells(&r, "warning: a surface passes through itself"));
    CHECK(r.faults[FAULT_SELF_INTERSECTION].count == 1);
    CHECK_BELOW(point_distance(r.faults[FAULT_SELF_INTERSECTION].positions[0], m.nodes), 0.35);
}

/* All triangles of a cone touch at its tip, and must not all be compared. */
static void test_fan(pool *p) {
    enum { SIDES = 20000 };
    mesh m = parsed(p, "v 0 0 1\nv 1 0 0\nv 0.99999 -0.004 0\nf 1 3 2\n");
    mesh_growth growth = growth_begin(&m);
    for (local_index i = 1; i < SIDES; i++) {
        const double angle = 6.0 * i / SIDES;
        REQUIRE(growth_add_node(&growth, (double[3]){cos(angle), sin(angle), 0}));
        REQUIRE(growth_add_triangle(&growth, 0, i == 1 ? 1 : m.node_count - 2, m.node_count - 1));
    }
    const mesh_repairs r = repaired(&m);
    CHECK(r.open_parts == 1 && !tells(&r, "warning"));
}

static void test_listed_edges(pool *p) {
    mesh m = both(shape_finned_box(p, 1, 0.5, 0.57), parsed(p, "v 3 0 0\nv 4 0 0\nv 3.5 0.01 0\nf 1 2 3\n"));
    mesh_faults faults = {.owner = p};
    REQUIRE(mesh_repair_with(&m, &(repair_options){.faults = &faults}, NULL));
    CHECK(count_of(&faults, FAULT_OPEN_EDGE) == 7 && count_of(&faults, FAULT_JUNCTION) == 2);
    CHECK(count_of(&faults, FAULT_SLIVER) == 1 && faults.count == 10);
}

/* The cube is group 0 and the mast group 1. */
static mesh grouped_mast(pool *p, double depth) {
    mesh m = mast_on_cube(p, depth);
    const local_index first[3] = {0, shape_box(p, 1, 1, 1, 0.3).triangle_count, m.triangle_count};
    for (int group = 0; group < 2; group++) {
        membership set = 0;
        REQUIRE(mesh_add_group(&m, group));
        REQUIRE(membership_add(m.groups, &set, group));
        REQUIRE(
            mesh_set_membership(&m, (size_t)first[group], (size_t)(first[group + 1] - first[group]), set));
    }
    return m;
}

static void check_group_areas(pool *p, double depth, bool keep_buried, double cube, double mast,
                              double whole) {
    mesh m = grouped_mast(p, depth);
    REQUIRE(mesh_repair_with(&m, &(repair_options){.keep_buried = keep_buried}, NULL));
    double areas[2] = {0, 0};
    local_index groups[TRIANGLE_GROUP_LIMIT];
    for (local_index t = 0; t < m.triangle_count; t++)
        for (int i = mesh_triangle_groups(&m, t, groups); i > 0; i--)
            areas[groups[i - 1]] += triangle_area(&m, t);
    CHECK_BELOW(fabs(areas[0] - cube) + fabs(areas[1] - mast) + fabs(mesh_measure(&m).area - whole), 1e-9);
}

static void test_groups(pool *p) {
    const double foot = 1.0 / 16;
    check_group_areas(p, 0, false, 6 - foot, 1 + foot, 7);
    check_group_areas(p, 0, true, 6, 1 + 2 * foot, 7 + foot);
    check_group_areas(p, 0.2, false, 6 - foot, 0.8 + foot, 6.8);
    check_group_areas(p, 0.2, true, 6, 1 + 2 * foot, 7 + 2 * foot);
}

/* Triangles that nearly all cross are left as they are, soon, and with a warning. */
static void test_tangles(pool *p) {
    uint64_t seed = 1;
    mesh m = {.owner = p};
    for (int i = 0; i < 40; i++)
        add_part(&m, tumbled(parsed(p, "v -1 -1 0.1\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n"), &seed));
    const mesh_repairs r = repaired(&m);
    CHECK(m.triangle_count == 40 && tells(&r, "warning: parts touch or cross"));
}

/* Whichever allocation fails, the mesh can still be repaired afterwards. */
static void test_lack_of_memory(void) {
    acefmm_status status = ACEFMM_ERROR_MEMORY;
    for (long countdown = 1; status != ACEFMM_SUCCESS; countdown += 1 + countdown / 16) {
        SCRATCH(scratch);
        mesh m = grouped_mast(&scratch, 0.2);
        memory_fail_after(countdown);
        status = mesh_repair(&m, NULL);
        memory_fail_after(0);
        CHECK(status == ACEFMM_SUCCESS || status == ACEFMM_ERROR_MEMORY);
        repaired(&m);
        CHECK_BELOW(fabs(enclosed_volume(&m) - 1.05), 1e-9);
    }
}

int main(void) {
    SCRATCH(scratch);
    test_no_join(&scratch);
    test_point_contacts(&scratch);
    test_self_intersection(&scratch);
    test_fan(&scratch);
    test_listed_edges(&scratch);
    test_groups(&scratch);
    test_tangles(&scratch);
    test_lack_of_memory();
    return check_exit_status();
}
