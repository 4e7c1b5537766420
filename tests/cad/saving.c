/* A saved mesh reads back with the same nodes, triangles and groups; and loading turns a mesh as it says. */
#include "acefmm/mesh.h"
#include "labels.h"
#include "mesh/write/msh.h"

#include <glob.h>

static mesh saved_and_read(pool *owner, const mesh *m) {
    char *text = NULL;
    size_t size = 0;
    mesh copy;
    FILE *file = open_memstream(&text, &size);
    REQUIRE(mesh_write_msh(m, file));
    CHECK(fclose(file) == 0);
    REQUIRE(mesh_parse(owner, "saved", text, size, &copy, NULL));
    free(text);
    CHECK(copy.node_count == m->node_count && copy.triangle_count == m->triangle_count && !copy.groups_fault);
    for (local_index i = 0; i < 3 * m->node_count; i++) CHECK(copy.nodes[i] == m->nodes[i]);
    CHECK(memcmp(copy.triangles, m->triangles, 3 * sizeof *m->triangles * (size_t)m->triangle_count) == 0);
    return copy;
}

/* Groups that had no number get one, so only the rest of their labels must agree. */
static void test_sample(const char *path) {
    SCRATCH(memory);
    mesh m;
    REQUIRE(mesh_read(&memory, path, &m, NULL));
    mesh_scale(&m, PI);
    (void)repaired(&m);
    REQUIRE(mesh_subdivide(&m, mesh_measure(&m).longest_edge / 2));
    const mesh copy = saved_and_read(&memory, &m);
    CHECK(m.groups && copy.groups && copy.groups->count == m.groups->count);
    for (local_index g = 0; m.groups && copy.groups && g < copy.groups->count; g++)
        if (m.groups->list[0].number == NO_GROUP_NUMBER) copy.groups->list[g].number = NO_GROUP_NUMBER;
    for (local_index t = 0; t < m.triangle_count; t++) {
        char before[LABELS_BYTES];
        (void)snprintf(before, sizeof before, "%s", labels_of(&m, t));
        check_that(strcmp(before, labels_of(&copy, t)) == 0, before, path, t);
    }
}

static void test_names_and_numbers(void) {
    SCRATCH(memory);
    static const struct {
        int64_t number;
        const char *name, *label;
    } groups[] = {{NO_GROUP_NUMBER, "12\" dish; $(x) \\", "<12\" dish; $(x) \\=2>"},
                  {1, "# Fl\xfcgel %s", "<# Fl\xfcgel %s=1>"},
                  {1, "\"quoted\"", "<'quoted'=3>"},
                  {INT64_MAX, "", "<=4>"}};
    mesh m = parsed(&memory, "4 4\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 3 2\n1 2 4\n2 3 4\n3 1 4\n");
    for (local_index g = 0; g < 4; g++) {
        membership set = 0;
        REQUIRE(mesh_add_group(&m, groups[g].number));
        REQUIRE(mesh_name_group(&m, g, groups[g].name, strlen(groups[g].name)));
        REQUIRE(membership_add(m.groups, &set, g));
        REQUIRE(mesh_set_membership(&m, (size_t)g, 1, set));
    }
    const mesh copy = saved_and_read(&memory, &m);
    for (local_index t = 0; t < 4; t++)
        check_that(strcmp(labels_of(&copy, t), groups[t].label) == 0, labels_of(&copy, t), __FILE__, t);
    FILE *full = fopen("/dev/full", "we");
    CHECK_FAILS(mesh_write_msh(&m, NULL), ACEFMM_ERROR_ARGUMENT, "null");
    if (!full) return;
    CHECK_FAILS(mesh_write_msh(&m, full), ACEFMM_ERROR_FILE, "cannot be written");
    (void)fclose(full);
}

/* The corner (1, 2, 3) goes to (1, -3, 2) about x, then to (2, -3, -1) about y, and then turns about z. */
static void test_loading(void) {
    static const char path[] = GROUPED "/../samples/off/box.off";
    acefmm_mesh_options options = {.size = sizeof options, .unit = 0.5, .rotation = {90, 90, 30}};
    acefmm_mesh *box = NULL;
    double nodes[8][3];
    int64_t faults = -1;
    REQUIRE(acefmm_mesh_load(&box, path, &options));
    REQUIRE(acefmm_mesh_arrays(box, 0, &nodes[0][0], NULL));
    const double expected[] = {(sqrt(3) + 1.5) / 2, (1 - 1.5 * sqrt(3)) / 2, -0.5};
    CHECK_BELOW(relative_error(NULL, nodes[6], expected, 3), 1e-15);
    REQUIRE(acefmm_mesh_faults(box, &faults, NULL, NULL));
    CHECK(faults == 0);
    acefmm_mesh_destroy(&box);
    options.rotation[1] = NAN;
    CHECK_FAILS(acefmm_mesh_load(&box, path, &options), ACEFMM_ERROR_ARGUMENT, "`rotation`");
    options = (acefmm_mesh_options){.size = sizeof options, .unit = 1, .edge = 1e-6};
    CHECK_FAILS(acefmm_mesh_load(&box, path, &options), ACEFMM_ERROR_LIMIT, "5.1e+13 triangles");
    CHECK(box == NULL);
}

int main(void) {
    glob_t samples;
    CHECK(glob(GROUPED "/*/*", 0, NULL, &samples) == 0);
    for (size_t i = 0; i < samples.gl_pathc; i++) test_sample(samples.gl_pathv[i]);
    globfree(&samples);
    test_names_and_numbers();
    test_loading();
    return check_exit_status();
}
