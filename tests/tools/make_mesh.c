/* Writes a test body as a Gmsh text file. */
#include "support/shapes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SPHERE, GRADED_SPHERE, ALMOND, PLATE, BOX, ROD, FINNED_BOX, DUCT, TWO_SPHERES, SHAPES };
enum { MOST_SIZES = 4, EXIT_USAGE = 2 };

static const struct {
    const char *name;
    int size_count;
    const char *sizes;
} shapes[SHAPES] = {
    [SPHERE] = {"sphere", 2, "RADIUS EDGE"},
    [GRADED_SPHERE] = {"graded-sphere", 4, "RADIUS EDGE POLE_EDGE RATE"},
    [ALMOND] = {"almond", 2, "LENGTH EDGE"},
    [PLATE] = {"plate", 3, "X_SIZE Y_SIZE EDGE"},
    [BOX] = {"box", 4, "X_SIZE Y_SIZE Z_SIZE EDGE"},
    [ROD] = {"rod", 3, "LENGTH RADIUS EDGE"},
    [FINNED_BOX] = {"finned-box", 3, "SIDE FIN_HEIGHT EDGE"},
    [DUCT] = {"duct", 3, "LENGTH RADIUS EDGE"},
    [TWO_SPHERES] = {"two-spheres", 4, "RADIUS EDGE SMALL_RADIUS SMALL_EDGE"},
};

static int usage(void) {
    (void)fprintf(stderr, "usage: make_mesh SHAPE SIZE... FILE [2.2|4.1]\n");
    for (int i = 0; i < SHAPES; i++) (void)fprintf(stderr, "  %-14s %s\n", shapes[i].name, shapes[i].sizes);
    return EXIT_USAGE;
}

static mesh make_shape(pool *owner, int shape, const double size[MOST_SIZES]) {
    if (shape == SPHERE) return shape_sphere(owner, size[0], size[1]);
    if (shape == GRADED_SPHERE) return shape_graded_sphere(owner, size[0], size[1], size[2], size[3]);
    if (shape == ALMOND) return shape_almond(owner, size[0], size[1]);
    if (shape == PLATE) return shape_plate(owner, size[0], size[1], size[2]);
    if (shape == BOX) return shape_box(owner, size[0], size[1], size[2], size[3]);
    if (shape == ROD) return shape_rod(owner, size[0], size[1], size[2]);
    if (shape == FINNED_BOX) return shape_finned_box(owner, size[0], size[1], size[2]);
    if (shape == DUCT) return shape_duct(owner, size[0], size[1], size[2]);
    return shape_two_spheres(owner, size[0], size[1], size[2], size[3]);
}

/* Version 4.1 heads each section with its blocks, here one, and lists the node numbers apart. */
static void write_gmsh(FILE *file, const mesh *m, bool version_4) {
    const local_index nodes = m->node_count, triangles = m->triangle_count;
    (void)fprintf(file, "$MeshFormat\n%s 0 8\n$EndMeshFormat\n", version_4 ? "4.1" : "2.2");
    if (version_4) {
        const mesh_measures box = mesh_measure(m);
        (void)fprintf(file, "$Entities\n0 0 1 0\n1 %g %g %g %g %g %g 0 0\n$EndEntities\n", box.lower[0],
                      box.lower[1], box.lower[2], box.upper[0], box.upper[1], box.upper[2]);
        (void)fprintf(file, "$Nodes\n1 %d 1 %d\n2 1 0 %d\n", nodes, nodes, nodes);
        for (local_index node = 0; node < nodes; node++) (void)fprintf(file, "%d\n", node + 1);
    } else {
        (void)fprintf(file, "$Nodes\n%d\n", nodes);
    }
    for (local_index node = 0; node < nodes; node++) {
        const double *point = mesh_node(m, node);
        if (!version_4) (void)fprintf(file, "%d ", node + 1);
        (void)fprintf(file, "%.17g %.17g %.17g\n", point[0], point[1], point[2]);
    }
    (void)fprintf(file, "$EndNodes\n$Elements\n");
    if (version_4) (void)fprintf(file, "1 %d 1 %d\n2 1 2 ", triangles, triangles);
    (void)fprintf(file, "%d\n", triangles);
    for (local_index t = 0; t < triangles; t++) {
        const local_index *corners = mesh_triangle(m, t);
        (void)fprintf(file, "%d %s%d %d %d\n", t + 1, version_4 ? "" : "2 2 1 1 ", corners[0] + 1,
                      corners[1] + 1, corners[2] + 1);
    }
    (void)fprintf(file, "$EndElements\n");
}

static bool save(const char *path, const mesh *m, bool version_4) {
    FILE *file = fopen(path, "w");
    if (!file) return false;
    write_gmsh(file, m, version_4);
    const bool written = !ferror(file);
    return fclose(file) == 0 && written;
}

int main(int argc, char **argv) {
    int shape = 0;
    while (argc > 1 && shape < SHAPES && strcmp(argv[1], shapes[shape].name) != 0) shape++;
    if (shape == SHAPES) return usage();
    const int path = 2 + shapes[shape].size_count;
    if (argc != path + 1 && argc != path + 2) return usage();
    const char *version = argc > path + 1 ? argv[path + 1] : "2.2";
    if (strcmp(version, "2.2") != 0 && strcmp(version, "4.1") != 0) return usage();
    double size[MOST_SIZES] = {0};
    for (int i = 2; i < path; i++) {
        char *end = NULL;
        size[i - 2] = strtod(argv[i], &end);
        if (*end || !(size[i - 2] > 0) || !isfinite(size[i - 2])) return usage();
    }

    SCRATCH(scratch);
    const mesh m = make_shape(&scratch, shape, size);
    if (!save(argv[path], &m, version[0] == '4')) {
        perror(argv[path]);
        return EXIT_FAILURE;
    }
    (void)fprintf(stderr, "%s: %d nodes, %d triangles\n", argv[path], m.node_count, m.triangle_count);
    return EXIT_SUCCESS;
}
