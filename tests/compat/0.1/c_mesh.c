/* A C host of acefmm/mesh.h. It runs in this folder. */
#include "reference.h"

#include <acefmm.h>
#include <math.h>

enum { ROOM = 5000 };

/* The mesh must be a closed surface of the unit sphere's volume, wound outward, with no longer edge. */
static void check_ball(const acefmm_mesh *mesh, int base, double longest) {
    static double nodes[ROOM][3];
    static int32_t triangles[ROOM][3], basis[ROOM][2], closed[ROOM];
    int32_t node_count = 0, triangle_count = 0, unknowns = 0;
    SUCCEEDS(acefmm_mesh_counts(mesh, &node_count, &triangle_count, &unknowns));
    EXPECT(unknowns <= ROOM && 2 * unknowns == 3 * triangle_count);
    EXPECT(node_count - unknowns + triangle_count == 2);
    SUCCEEDS(acefmm_mesh_arrays(mesh, base, *nodes, *triangles));
    SUCCEEDS(acefmm_mesh_basis(mesh, base, *basis, closed));
    double volume = 0;
    for (int t = 0; t < triangle_count; t++)
        for (int i = 0; i < 3; i++) {
            const double *a = nodes[triangles[t][i] - base], *b = nodes[triangles[t][(i + 1) % 3] - base];
            const double *c = nodes[triangles[t][(i + 2) % 3] - base];
            volume += a[0] * (b[1] * c[2] - b[2] * c[1]) / 6;
            EXPECT(closed[t] == 1 && hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]) <= longest);
        }
    EXPECT(fabs(volume - 4.18879) <= 1e-4);
    for (int n = 0; n < unknowns; n++) {
        int shared = 0;
        for (int i = 0; i < 9; i++)
            shared += triangles[basis[n][0] - base][i / 3] == triangles[basis[n][1] - base][i % 3];
        EXPECT(shared == 2);
    }
}

int main(void) {
    acefmm_mesh *mesh = NULL;
    int32_t triangles = 0, unknowns = -1;
    EXPECT(acefmm_mesh_read(&mesh, "absent.obj") == ACEFMM_ERROR_FILE && mesh == NULL);
    SUCCEEDS(acefmm_mesh_read(&mesh, "ball.obj"));
    SUCCEEDS(acefmm_mesh_counts(mesh, NULL, &triangles, &unknowns));
    EXPECT(triangles == 181 && unknowns == 0 && !*acefmm_mesh_repairs(mesh));
    SUCCEEDS(acefmm_mesh_repair(mesh));
    EXPECT(*acefmm_mesh_repairs(mesh));
    check_ball(mesh, 0, 0.5);
    SUCCEEDS(acefmm_mesh_subdivide(mesh, 0.3));
    check_ball(mesh, 1, 0.3);
    acefmm_mesh_destroy(&mesh);
    EXPECT(mesh == NULL);
    return 0;
}
