/* What Gmsh saves of a volume mesh, in any format, order and partitioning, gives the same surface and groups,
   or is refused. Skipped where Gmsh is absent. */
#include "mesh/groups.h"

#include "common.h"

#include <glob.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static bool run_gmsh(char *folder, int cells, bool split) {
    char *digits[] = {"0", "1", "2"}, script[] = EXPORTS;
    char *arguments[] = {"gmsh",        script,       "-",     "-v",          "1",
                         "-setstring",  "out",        folder,  "-setnumber",  "cells",
                         digits[cells], "-setnumber", "split", digits[split], NULL};
    pid_t child = 0;
    int status = 0;
    if (posix_spawnp(&child, "gmsh", NULL, NULL, arguments, environ) != 0) return false;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    return true;
}

/* Of the triangles in the groups with this number. */
static double group_area(const mesh *m, bool is_volume, int64_t number) {
    double area = 0, normal[3];
    for (local_index t = 0; t < m->triangle_count; t++) {
        local_index found[TRIANGLE_GROUP_LIMIT];
        mesh_normal(m, t, normal);
        for (int i = mesh_triangle_groups(m, t, found) - 1; i >= 0; i--) {
            const mesh_group group = m->groups->list[found[i]];
            if (group.is_volume == is_volume && group.number == number) area += norm3(normal) / 2;
        }
    }
    return area;
}

/* Nastran's small fields have seven digits. */
static void check_area(double area, double expected, const char *what, const char *path) {
    check_that(fabs(area - expected) < 1e-4, what, path, (int)round(area));
}

static void check_export(const char *path, bool split) {
    SCRATCH(scratch);
    mesh m;
    mesh_origin origin;
    const acefmm_status status = mesh_read(&scratch, path, &m, &origin);
    if (strstr(path, "/foreign.") || strstr(path, "/unnamed.")) {
        CHECK_FAILS(status, ACEFMM_ERROR_MESH,
                    strstr(path, "/foreign.") ? "this format is not read: it is" : path);
        return;
    }
    REQUIRE(status);
    const bool is_piece = strstr(path, "/piece") != NULL;
    check_that(is_piece ==
                   (origin.warning_count > 0 && strstr(origin.warnings[0], "it holds only partition")),
               "a file of one partition says so", path, 0);
    if (is_piece) return;
    check_area(mesh_measure(&m).area, split ? 48 : 42, "the skin, and a wall only between volumes", path);
    check_area(group_area(&m, false, 7), 6, "the lid keeps its group", path);
    check_area(group_area(&m, true, 1), split ? 22 : 42, "the first volume has its walls", path);
    check_area(group_area(&m, true, 2), split ? 32 : 0, "the second volume has its walls", path);
    check_that(repaired(&m).closed && fabs(enclosed_volume(&m) - 18) < 1e-4, "it is closed", path, 0);
}

int main(void) {
    char folder[] = "exports-XXXXXX", pattern[FILENAME_MAX];
    CHECK(mkdtemp(folder) != NULL);
    char *whole_name = realpath(folder, NULL);
    (void)snprintf(pattern, sizeof pattern, "%s/*", folder);
    bool has_gmsh = true;
    for (int model = 0; model < 6 && (has_gmsh = run_gmsh(whole_name, model / 2, model % 2)); model++) {
        glob_t files;
        CHECK(glob(pattern, 0, NULL, &files) == 0 && files.gl_pathc > 40);
        for (size_t i = 0; i < files.gl_pathc; i++) {
            check_export(files.gl_pathv[i], model % 2);
            CHECK(unlink(files.gl_pathv[i]) == 0);
        }
        globfree(&files);
    }
    free(whole_name);
    CHECK(rmdir(folder) == 0);
    return has_gmsh ? check_exit_status() : EXIT_SKIPPED;
}
