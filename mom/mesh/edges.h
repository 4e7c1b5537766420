/* Sides and edges. Side 3 t + c of triangle t runs from its corner c to the next; an edge is all the sides
   between the same two nodes. */
#ifndef MESH_EDGES_H
#define MESH_EDGES_H

#include "mesh/index_set.h"
#include "mesh/mesh.h"

/* (*ring)[side] is the next side of the same edge in rising order, and the first after the last. So a side is
   a boundary if it follows itself, and ring[side] <= side picks one side of every edge. */
acefmm_status edge_rings_create(pool *owner, const mesh *m, local_index **ring);

static inline bool edge_is_junction(const local_index *ring, local_index side) {
    return ring[ring[side]] != side;
}

static inline local_index side_after(local_index side) {
    return side % 3 == 2 ? side - 2 : side + 1;
}

static inline local_index side_start(const mesh *m, local_index side) {
    return m->triangles[side];
}

static inline local_index side_end(const mesh *m, local_index side) {
    return m->triangles[side_after(side)];
}

static inline local_index side_opposite_node(const mesh *m, local_index side) {
    return side_end(m, side_after(side));
}

static inline double point_distance(const double a[3], const double b[3]) {
    double difference[3];
    subtract3(a, b, difference);
    return norm3(difference);
}

static inline double side_length(const mesh *m, local_index side) {
    return point_distance(mesh_node(m, side_start(m, side)), mesh_node(m, side_end(m, side)));
}

static inline local_index triangle_longest_side(const mesh *m, local_index triangle) {
    const local_index side = 3 * triangle;
    const double a = side_length(m, side), b = side_length(m, side + 1), c = side_length(m, side + 2);
    return a >= b && a >= c ? side : b >= c ? side + 1 : side + 2;
}

static inline double triangle_area(const mesh *m, local_index triangle) {
    double normal[3];
    mesh_normal(m, triangle, normal);
    return norm3(normal) / 2;
}

/* The same for three nodes in any order. */
static inline item_key corners_key(local_index a, local_index b, local_index c) {
    const uint64_t sum = (uint64_t)a + (uint64_t)b + (uint64_t)c;
    return (item_key){{(uint64_t)MIN(a, MIN(b, c)), sum, (uint64_t)MAX(a, MAX(b, c))}};
}

/* For an index_set whose items are a mesh. */
static inline item_key triangle_key(const void *items, local_index triangle) {
    const local_index *corners = mesh_triangle(items, triangle);
    return corners_key(corners[0], corners[1], corners[2]);
}

#endif
