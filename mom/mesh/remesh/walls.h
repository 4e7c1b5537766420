/* The two sides of a thin curved wall are meshed apart, and pass through each other where their facets sag by
   more than its thickness. */
#ifndef MESH_REMESH_WALLS_H
#define MESH_REMESH_WALLS_H

#include "mesh/mesh.h"

/* Finds the triangles that cross a nearly parallel one. *example is one of them, or -1. Unless it is null,
   is_crossed[triangle] is set for each. */
acefmm_status mesh_find_crossed_walls(const mesh *m, bool *is_crossed, local_index *example);

#endif
