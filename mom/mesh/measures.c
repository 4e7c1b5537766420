#include "mesh/edges.h"

void mesh_normal(const mesh *m, local_index triangle, double normal[3]) {
    double first[3], second[3];
    subtract3(mesh_corner(m, triangle, 1), mesh_corner(m, triangle, 0), first);
    subtract3(mesh_corner(m, triangle, 2), mesh_corner(m, triangle, 0), second);
    cross3(first, second, normal);
}

void mesh_scale(mesh *m, double factor) {
    for (size_t i = 0; i < 3 * (size_t)m->node_count; i++) m->nodes[i] *= factor;
}

static void measure_box(const mesh *m, mesh_measures *measures) {
    for (int axis = 0; axis < 3; axis++) measures->lower[axis] = measures->upper[axis] = m->nodes[axis];
    for (local_index node = 0; node < m->node_count; node++)
        for (int axis = 0; axis < 3; axis++) {
            measures->lower[axis] = MIN(measures->lower[axis], mesh_node(m, node)[axis]);
            measures->upper[axis] = MAX(measures->upper[axis], mesh_node(m, node)[axis]);
        }
    measures->diagonal = point_distance(measures->lower, measures->upper);
}

double mesh_diagonal(const mesh *m) {
    mesh_measures box = {0};
    if (m->node_count > 0) measure_box(m, &box);
    return box.diagonal;
}

mesh_measures mesh_measure(const mesh *m) {
    if (m->triangle_count == 0) return (mesh_measures){0};
    mesh_measures measures = {.shortest_edge = INFINITY};
    measure_box(m, &measures);
    double smallest_sine = 1;
    for (local_index t = 0; t < m->triangle_count; t++) {
        const double a = side_length(m, 3 * t), b = side_length(m, 3 * t + 1), c = side_length(m, 3 * t + 2);
        const double area = triangle_area(m, t), shortest = MIN(a, MIN(b, c));
        measures.area += area;
        measures.mean_edge += a + b + c;
        measures.shortest_edge = MIN(measures.shortest_edge, shortest);
        measures.longest_edge = MAX(measures.longest_edge, MAX(a, MAX(b, c)));
        smallest_sine = MIN(smallest_sine, a * b * c > 0 ? 2 * area * shortest / (a * b * c) : 0);
    }
    measures.mean_edge /= 3.0 * m->triangle_count;
    measures.smallest_angle = asin(smallest_sine) * 180 / PI;
    return measures;
}
