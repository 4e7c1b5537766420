/* A new mesh of the same surface, made by Gmsh. */
#ifndef MESH_REMESH_REMESH_H
#define MESH_REMESH_REMESH_H

#include "mesh/groups.h"
#include "mesh/remesh/sizes.h"

/* Replaces the nodes and triangles of a repaired mesh, which then needs repair again to be wound. Sharp
   edges, rims, junctions, thin walls and groups are kept. The mesh stays as it is if this fails. */
acefmm_status mesh_remesh(mesh *m, const mesh_sizes *sizes);

/* Gives `m` copies of the nodes and triangles of another mesh. It keeps its list of groups, and
   memberships[triangle] are of those. */
acefmm_status mesh_replace(mesh *m, const mesh *fresh, const membership *memberships);

#endif
