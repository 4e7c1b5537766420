/* The geodesic sphere and the bodies made of rectangles. Those made of rings are in shapes_round.c. */
#include "support/shapes.h"

#include "mesh/growth.h"
#include "mesh/repair/repair.h"
#include "support/check.h"

enum { ICOSAHEDRON_NODES = 12 };

typedef struct geodesic {
    mesh_growth growth;
    int frequency;
    double radius, centre[3], corners[ICOSAHEDRON_NODES][3];
    local_index first_node;
    local_index edge_start[ICOSAHEDRON_NODES][ICOSAHEDRON_NODES]; /* first inner node; 0 until made */
} geodesic;

/* Adds the node with these weights, out of the frequency, on three corners. Sines space the nodes evenly. */
static local_index add_sphere_node(geodesic *g, const int corners[3], const int weights[3]) {
    double point[3] = {0};
    for (int c = 0; c < 3; c++) {
        const double weight = sin(atan(2.0) * weights[c] / g->frequency);
        for (int axis = 0; axis < 3; axis++) point[axis] += weight * g->corners[corners[c]][axis];
    }
    const double scale = g->radius / norm3(point);
    for (int axis = 0; axis < 3; axis++) point[axis] = g->centre[axis] + scale * point[axis];
    REQUIRE(growth_add_node(&g->growth, point));
    return g->growth.m->node_count - 1;
}

/* The node `step` of the way from corner a to corner b. */
static local_index edge_node(geodesic *g, int a, int b, int step) {
    if (step == 0 || step == g->frequency) return g->first_node + (step == 0 ? a : b);
    const int low = MIN(a, b), high = MAX(a, b);
    if (!g->edge_start[low][high]) {
        g->edge_start[low][high] = g->growth.m->node_count;
        for (int i = 1; i < g->frequency; i++)
            add_sphere_node(g, (int[]){low, high, low}, (int[]){g->frequency - i, i, 0});
    }
    return g->edge_start[low][high] + (a < b ? step : g->frequency - step) - 1;
}

static local_index face_node(geodesic *g, const int corners[3], int row, int column) {
    if (column == 0) return edge_node(g, corners[0], corners[1], row);
    if (column == row) return edge_node(g, corners[0], corners[2], row);
    if (row == g->frequency) return edge_node(g, corners[1], corners[2], column);
    return add_sphere_node(g, corners, (int[]){g->frequency - row, row - column, column});
}

static void add_sphere_face(geodesic *g, const int corners[3]) {
    SCRATCH(scratch);
    local_index *above = NULL;
    REQUIRE(NEW(&scratch, above, g->frequency + 1));
    above[0] = face_node(g, corners, 0, 0);
    for (int row = 1; row <= g->frequency; row++) {
        local_index left = face_node(g, corners, row, 0);
        for (int column = 0; column < row; column++) {
            const local_index right = face_node(g, corners, row, column + 1);
            REQUIRE(growth_add_triangle(&g->growth, above[column], left, right));
            if (column + 1 < row)
                REQUIRE(growth_add_triangle(&g->growth, above[column], right, above[column + 1]));
            above[column] = left;
            left = right;
        }
        above[row] = left;
    }
}

static bool corners_adjoin(const geodesic *g, int a, int b) {
    return dot3(g->corners[a], g->corners[b]) > 0;
}

static void add_sphere(mesh *m, double x, double radius, double edge) {
    geodesic g = {.growth = growth_begin(m), .radius = radius, .centre = {x}, .first_node = m->node_count};
    g.frequency = (int)MAX(1, lround(1.2 * radius / edge));
    const size_t squared = (size_t)g.frequency * (size_t)g.frequency;
    REQUIRE(growth_reserve(&g.growth, 10 * squared + 2, 20 * squared));
    for (int i = 0; i < ICOSAHEDRON_NODES; i++) {
        g.corners[i][i / 4] = i % 2 ? 1 : -1;
        g.corners[i][(i / 4 + 1) % 3] = (i / 2 % 2 ? 1 : -1) * (1 + sqrt(5)) / 2;
        add_sphere_node(&g, (int[]){i, i, i}, (int[]){g.frequency, 0, 0});
    }
    for (int a = 0; a < ICOSAHEDRON_NODES; a++)
        for (int b = a + 1; b < ICOSAHEDRON_NODES; b++)
            for (int c = a + 1; c < ICOSAHEDRON_NODES; c++) {
                double normal[3];
                cross3(g.corners[b], g.corners[c], normal);
                if (corners_adjoin(&g, a, b) && corners_adjoin(&g, a, c) && corners_adjoin(&g, b, c) &&
                    dot3(g.corners[a], normal) > 1)
                    add_sphere_face(&g, (int[]){a, b, c});
            }
}

mesh shape_marked(mesh m, bool closed) {
    REQUIRE(NEW(m.owner, m.closed, m.triangle_count));
    for (local_index t = 0; t < m.triangle_count; t++) m.closed[t] = closed;
    return m;
}

mesh shape_sphere(pool *owner, double radius, double edge) {
    mesh m = {.owner = owner};
    add_sphere(&m, 0, radius, edge);
    return shape_marked(m, true);
}

mesh shape_two_spheres(pool *owner, double radius, double edge, double small_radius, double small_edge) {
    mesh m = {.owner = owner};
    add_sphere(&m, 0, radius, edge);
    add_sphere(&m, radius + 3 * small_radius, small_radius, small_edge);
    return shape_marked(m, true);
}

/* A square cell of side h makes sides of mean length h (2 + sqrt 2) / 3. */
static int cells_across(double size, double edge) {
    return (int)MAX(1, lround(size / edge * (2 + sqrt(2)) / 3));
}

/* The face of the box from `lower` with `size` that is normal to `axis` and lies at `level`, facing up it. */
static void add_rectangle(mesh *m, int axis, double level, const double lower[3], const double size[3],
                          const int cells[3]) {
    mesh_growth growth = growth_begin(m);
    const int u = (axis + 1) % 3, v = (axis + 2) % 3;
    for (int i = 0; i <= cells[u]; i++)
        for (int j = 0; j <= cells[v]; j++) {
            double point[3];
            point[axis] = level;
            point[u] = lower[u] + size[u] * i / cells[u];
            point[v] = lower[v] + size[v] * j / cells[v];
            const local_index here = m->node_count, before = here - cells[v] - 1;
            REQUIRE(growth_add_node(&growth, point));
            if (i == 0 || j == 0) continue;
            REQUIRE(growth_add_triangle(&growth, before - 1, here - 1, here));
            REQUIRE(growth_add_triangle(&growth, before - 1, here, before));
        }
}

static void add_box(mesh *m, const double size[3], const int cells[3]) {
    const double lower[3] = {-size[0] / 2, -size[1] / 2, -size[2] / 2};
    for (int axis = 0; axis < 3; axis++) {
        add_rectangle(m, axis, lower[axis], lower, size, cells);
        add_rectangle(m, axis, -lower[axis], lower, size, cells);
    }
}

mesh shape_plate(pool *owner, double x_size, double y_size, double edge) {
    mesh m = {.owner = owner};
    add_rectangle(&m, 2, 0, (double[]){-x_size / 2, -y_size / 2, 0}, (double[]){x_size, y_size, 0},
                  (int[]){cells_across(x_size, edge), cells_across(y_size, edge), 0});
    return shape_marked(m, false);
}

mesh shape_box(pool *owner, double x_size, double y_size, double z_size, double edge) {
    mesh m = {.owner = owner};
    add_box(&m, (double[]){x_size, y_size, z_size},
            (int[]){cells_across(x_size, edge), cells_across(y_size, edge), cells_across(z_size, edge)});
    REQUIRE(mesh_repair(&m, NULL));
    return m;
}

mesh shape_finned_box(pool *owner, double side, double fin_height, double edge) {
    mesh m = {.owner = owner};
    const int cells = 2 * cells_across(side / 2, edge);
    add_box(&m, (double[]){side, side, side}, (int[]){cells, cells, cells});
    add_rectangle(&m, 1, 0, (double[]){-side / 2, 0, side / 2}, (double[]){side, 0, fin_height},
                  (int[]){cells, 0, cells_across(fin_height, edge)});
    REQUIRE(mesh_repair(&m, NULL));
    return m;
}
