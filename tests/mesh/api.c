/* The public calls: in order, out of order, and with each allocation failing in turn. */
#include "acefmm/mesh.h"
#include "common.h"

#include <glob.h>
#include <stdlib.h>

static void test_tables(const char *path) {
    acefmm_mesh *box = NULL;
    int32_t node_count = 0, triangle_count = 0, unknowns = 0;
    REQUIRE(acefmm_mesh_read(&box, path));
    CHECK_FAILS(acefmm_mesh_basis(box, 0, NULL, NULL), ACEFMM_ERROR_STATE, "not been repaired");
    REQUIRE(acefmm_mesh_repair(box));
    REQUIRE(acefmm_mesh_counts(box, &node_count, &triangle_count, &unknowns));
    CHECK(node_count == 8 && triangle_count == 12 && unknowns == 18);
    CHECK(strstr(acefmm_mesh_repairs(box), "found 1 closed part") != NULL);

    double nodes[8][3];
    int32_t triangles[12 * 3], basis[18 * 2], closed[12], node_uses[9] = {0}, triangle_uses[13] = {0};
    REQUIRE(acefmm_mesh_arrays(box, 1, &nodes[0][0], triangles));
    REQUIRE(acefmm_mesh_basis(box, 1, basis, closed));
    CHECK(nodes[6][0] == 1 && nodes[6][1] == 2 && nodes[6][2] == 3);
    for (int i = 0; i < 36; i++) node_uses[triangles[i]]++, triangle_uses[basis[i]]++;
    CHECK(node_uses[0] == 0 && node_uses[8] >= 3);
    for (int t = 0; t < 12; t++) CHECK(triangle_uses[t + 1] == 3 && closed[t] == 1);
    CHECK_FAILS(acefmm_mesh_arrays(box, 2, NULL, triangles), ACEFMM_ERROR_ARGUMENT, "index_base");

    REQUIRE(acefmm_mesh_subdivide(box, 1));
    REQUIRE(acefmm_mesh_counts(box, NULL, &triangle_count, &unknowns));
    CHECK(triangle_count > 12 && 2 * unknowns == 3 * triangle_count);
    acefmm_mesh_destroy(&box);
    CHECK_FAILS(acefmm_mesh_repair(box), ACEFMM_ERROR_STATE, "destroyed");
    CHECK_FAILS(acefmm_mesh_read(&box, SAMPLES "/absent"), ACEFMM_ERROR_FILE, "absent");
    CHECK(box == NULL);
}

/* The file lacks its last keyword, End. */
static void test_warnings_of_reader(void) {
    char path[] = "cut-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    CHECK(file != NULL);
    if (!file) return;
    (void)fputs("MeshVersionFormatted 2\nVertices 3\n0 0 0 0\n1 0 0 0\n0 1 0 0\nTriangles 1\n1 2 3 0\n",
                file);
    (void)fclose(file);
    for (int loads = 0; loads < 2; loads++) {
        acefmm_mesh *cut = NULL;
        REQUIRE(loads ? acefmm_mesh_load(&cut, path, NULL) : acefmm_mesh_read(&cut, path));
        REQUIRE(acefmm_mesh_repair(cut));
        const char *text = acefmm_mesh_repairs(cut);
        CHECK(strstr(text, "warning: ") == text && strstr(text, "cut short") && strstr(text, "1 open part"));
        acefmm_mesh_destroy(&cut);
    }
    (void)remove(path);
}

static acefmm_status prepare(acefmm_mesh **handle, const char *path) {
    TRY(acefmm_mesh_read(handle, path));
    TRY(acefmm_mesh_repair(*handle));
    return acefmm_mesh_subdivide(*handle, 3);
}

/* Returns the number of allocations. */
static long fail_each_allocation(const char *path) {
    for (long failing = 1;; failing++) {
        acefmm_mesh *handle = NULL;
        memory_fail_after(failing);
        const acefmm_status status = prepare(&handle, path);
        const bool reached = memory_fail_after(0) == 0;
        acefmm_mesh_destroy(&handle);
        CHECK(memory_in_use() == 0);
        if (!reached) {
            REQUIRE(status);
            return failing - 1;
        }
        CHECK_FAILS(status, ACEFMM_ERROR_MEMORY, "out of memory");
    }
}

int main(void) {
    test_tables(SAMPLES "/off/box.off");
    test_warnings_of_reader();
    glob_t samples;
    long allocations = 0;
    CHECK(glob(SAMPLES "/*/*", 0, NULL, &samples) == 0);
    for (size_t i = 0; i < samples.gl_pathc; i++) allocations += fail_each_allocation(samples.gl_pathv[i]);
    globfree(&samples);
    printf("%ld allocations failed in turn\n", allocations);
    return check_exit_status();
}
