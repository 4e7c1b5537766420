/* Appending to a mesh. */
#ifndef MESH_GROWTH_H
#define MESH_GROWTH_H

#include "mesh/mesh.h"

typedef struct mesh_growth {
    mesh *m;
    size_t node_room, corner_room; /* capacities of the two arrays, in numbers */
} mesh_growth;

mesh_growth growth_begin(mesh *m);

/* Makes room for this many more, so that adding them moves no array. */
acefmm_status growth_reserve(mesh_growth *g, size_t nodes, size_t triangles);

/* `point` must not lie in the mesh's own array. */
acefmm_status growth_add_node(mesh_growth *g, const double point[3]);
acefmm_status growth_add_triangle(mesh_growth *g, local_index a, local_index b, local_index c);

#endif
