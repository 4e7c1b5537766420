/* Refinement that leaves the surface where it is. */
#ifndef MESH_REMESH_SUBDIVIDE_H
#define MESH_REMESH_SUBDIVIDE_H

#include "mesh/mesh.h"

/* Splits triangles until no edge is longer than `max_edge`. The surface, its winding, its groups and `closed`
   are kept, and no node hangs. */
acefmm_status mesh_subdivide(mesh *m, double max_edge);

/* The fewest triangles that it could leave. Fails as it would, if the length is bad or they are too many. */
acefmm_status mesh_subdivision_size(const mesh *m, double max_edge, double *fewest);

#endif
