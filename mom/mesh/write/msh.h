/* Saving a mesh. */
#ifndef MESH_WRITE_MSH_H
#define MESH_WRITE_MSH_H

#include "mesh/mesh.h"

#include <stdio.h>

/* Writes Gmsh's MSH 4.1 as text, and flushes the file. Reading it gives the same nodes and triangles in the
   same order, and the same groups. A group whose number Gmsh cannot hold gets a new one. */
acefmm_status mesh_write_msh(const mesh *m, FILE *file);

#endif
