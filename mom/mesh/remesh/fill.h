/* Having Gmsh fill the patches of an atlas with triangles. */
#ifndef MESH_REMESH_FILL_H
#define MESH_REMESH_FILL_H

#include "mesh/mesher/mesher.h"
#include "mesh/remesh/atlas.h"

/* Makes `fresh` and (*patch_of)[triangle] in `owner`. Triangles are wound as their patch is. A patch on which
   Gmsh fails is left as Gmsh leaves it, for atlas_verify to find. */
acefmm_status atlas_fill(workspace *w, const atlas *a, const outlines *o, int algorithm, pool *owner,
                         mesh *fresh, local_index **patch_of);

#endif
