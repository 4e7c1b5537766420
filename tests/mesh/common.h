/* What the mesh tests share. */
#ifndef MESH_TESTS_COMMON_H
#define MESH_TESTS_COMMON_H

#include "mesh/read/read.h"
#include "mesh/remesh/subdivide.h"
#include "mesh/repair/repair.h"
#include "support/check.h"

#include <stdio.h>
#include <string.h>

enum { FILE_BYTES = 1 << 16 };

/* Within the closed triangles; positive if they are wound outward. */
static inline double enclosed_volume(const mesh *m) {
    double volume = 0, normal[3];
    for (local_index t = 0; t < m->triangle_count; t++) {
        mesh_normal(m, t, normal);
        if (m->closed[t]) volume += dot3(normal, mesh_corner(m, t, 0)) / 6;
    }
    return volume;
}

static inline mesh parsed(pool *owner, const char *text) {
    mesh m;
    REQUIRE(mesh_parse(owner, "text", text, strlen(text), &m, NULL));
    return m;
}

static inline mesh_repairs repaired(mesh *m) {
    mesh_repairs repairs;
    REQUIRE(mesh_repair(m, &repairs));
    return repairs;
}

static inline mesh_basis basis_of(const mesh *m) {
    mesh_basis basis;
    REQUIRE(mesh_basis_create(m->owner, m, &basis));
    return basis;
}

/* Reads a short file and ends it with a zero. Returns its size. */
static inline size_t load_file(const char *path, char bytes[FILE_BYTES]) {
    FILE *file = fopen(path, "rb");
    CHECK(file != NULL);
    const size_t size = file ? fread(bytes, 1, FILE_BYTES - 1, file) : 0;
    if (file) (void)fclose(file);
    bytes[size] = '\0';
    return size;
}

#endif
