/* Files of other projects against what their own programs read from them. Skipped where they are absent. */
#include "common.h"

#include <stdlib.h>

static mesh_repairs read_repaired(pool *owner, const char *folder, const char *name, mesh *m) {
    char path[FILENAME_MAX];
    (void)snprintf(path, sizeof path, "%s/%s/%s", SHARED, folder, name);
    REQUIRE(mesh_read(owner, path, m, NULL));
    return repaired(m);
}

/* A row has the file's name, its triangles, its area, and whether it is closed. */
static void check_row(char *row) {
    SCRATCH(scratch);
    mesh m;
    const char *name = strsep(&row, "\t");
    const long triangles = strtol(row, &row, 10);
    const double area = strtod(row, &row);
    const mesh_repairs r = read_repaired(&scratch, "meshes", name, &m);
    const bool closed = strncmp(row, "\tyes", 4) == 0;
    check_that(r.triangles == triangles && fabs(r.area / area - 1) < 1e-6 && r.closed == closed &&
                   (enclosed_volume(&m) > 0) == closed,
               "it reads as the manifest says", name, 1);
}

static local_index unknowns_of(const char *name) {
    SCRATCH(scratch);
    mesh m;
    read_repaired(&scratch, "rcs", name, &m);
    return basis_of(&m).count;
}

int main(void) {
    FILE *manifest = fopen(SHARED "/meshes/MANIFEST.tsv", "r");
    if (!manifest) return EXIT_SKIPPED;
    char row[1024];
    int rows = 0;
    while (fgets(row, sizeof row, manifest))
        if (rows++ > 0) check_row(row);
    (void)fclose(manifest);
    CHECK(rows > 1);
    CHECK(unknowns_of("almond.msh") == 7350 && unknowns_of("plate.msh") == 4357);
    CHECK(unknowns_of("aircraft.msh") == 15606);
    return check_exit_status();
}
