/* Each place on a surface stays in its groups through every step of repair and refinement. */
#include "labels.h"
#include "support/shapes.h"

/* Two squares side by side. The right one has a node in the middle of their common side. */
#define SQUARES "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 2 1 0\nv 1 0.5 0\n"
#define LEFT "g left\nf 1 2 3\nf 1 3 4\n"
#define RIGHT "g right\nf 2 5 7\nf 5 6 7\nf 6 3 7\n"

static const char *square_rule(const double centre[3], const void *context) {
    const char *const *labels = context;
    return labels[centre[0] > 1];
}

static mesh_repairs check_squares(pool *p, const char *text, const char *left, const char *right, int line) {
    const char *labels[2] = {left, right};
    char name[FILENAME_MAX];
    (void)snprintf(name, sizeof name, "%s:%d, triangle", __FILE__, line);
    mesh m = parsed(p, text);
    const mesh_repairs repairs = repaired(&m);
    CHECK(m.triangle_count == 6 && repairs.boundary_edges == 6);
    check_labels(&m, square_rule, labels, name);
    REQUIRE(mesh_subdivide(&m, 0.1));
    check_labels(&m, square_rule, labels, name);
    return repairs;
}

static void test_steps(pool *p) {
    mesh_repairs r = check_squares(p, SQUARES LEFT RIGHT, "<left>", "<right>", __LINE__);
    CHECK(r.hanging_nodes == 1);
    r = check_squares(p, SQUARES "f 1 2 3\nf 1 3 4\n" RIGHT, "", "<right>", __LINE__);
    CHECK(r.hanging_nodes == 1);
    r = check_squares(p, SQUARES "g flat\nf 1 1 2\nf 2 7 3\n" LEFT RIGHT, "<left>", "<right>", __LINE__);
    CHECK(r.degenerate_triangles == 2 && r.hanging_nodes == 0);
    r = check_squares(p, SQUARES "g left\nf 1 2 3\nf 4 3 1\n" RIGHT, "<left>", "<right>", __LINE__);
    CHECK(r.flipped_triangles == 1);
    r = check_squares(p, SQUARES "v 9 9 9\nv 1e-9 0 0\n" LEFT "g a b\nf 3 2 9\nf 9 3 4\n" LEFT RIGHT,
                      "<a><b><left>", "<right>", __LINE__);
    CHECK(r.unused_nodes == 1 && r.welded_nodes == 1 && r.duplicate_triangles == 4);
}

/* Two-byte and three-byte memberships: every triangle has a group of its own, and the sphere comes twice. */
static void test_many_groups(pool *p) {
    mesh m = shape_sphere(p, 1, 0.025);
    const local_index count = m.triangle_count;
    local_index *twice = NULL, found[TRIANGLE_GROUP_LIMIT], wrong = 0;
    REQUIRE(NEW(p, twice, 6 * count));
    for (local_index side = 0; side < 6 * count; side++) twice[side] = m.triangles[side % (3 * count)];
    m.triangles = twice;
    m.triangle_count = 2 * count;
    for (local_index t = 0; t < 2 * count; t++) {
        membership set = 0;
        REQUIRE(mesh_add_group(&m, t));
        REQUIRE(membership_add(m.groups, &set, t));
        REQUIRE(mesh_set_membership(&m, (size_t)t, 1, set));
    }
    CHECK(repaired(&m).duplicate_triangles == count && m.groups->of_triangles.width == 3);
    for (local_index t = 0; t < count; t++)
        wrong += mesh_triangle_groups(&m, t, found) != 2 || found[0] != count + t || found[1] != t;
    CHECK(wrong == 0);
}

static void test_equal_sets(pool *p) {
    mesh m = parsed(p, SQUARES "g a b c\nf 1 2 3\ng c a\nf 1 3 4\ng b\nf 1 3 4\ng c b\nf 2 5 6 3\n");
    repaired(&m);
    CHECK(mesh_membership(&m, 0) == mesh_membership(&m, 1) &&
          mesh_membership(&m, 1) != mesh_membership(&m, 2));
}

static void test_too_many_copies(pool *p) {
    char text[4096] = SQUARES;
    for (size_t i = 0, used = strlen(text); i <= TRIANGLE_GROUP_LIMIT; i++)
        used += (size_t)snprintf(text + used, sizeof text - used, "g n%zu\nf 1 2 3\n", i);
    mesh m = parsed(p, text);
    CHECK(m.groups && !m.groups_fault);
    CHECK(repaired(&m).triangles == 1);
    CHECK(!m.groups && m.groups_fault && strstr(m.groups_fault, "more than 64 groups"));
}

int main(void) {
    pool memory = {0};
    test_steps(&memory);
    test_many_groups(&memory);
    test_equal_sets(&memory);
    test_too_many_copies(&memory);
    pool_release(&memory);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
