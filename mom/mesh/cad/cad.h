/* From a CAD model to a mesh, by Gmsh and OpenCASCADE. */
#ifndef MESH_CAD_CAD_H
#define MESH_CAD_CAD_H

#include "mesh/cad/model.h"
#include "mesh/messages.h"
#include "mesh/remesh/sizes.h"

/* OpenCASCADE converts STEP and IGES to millimetres, and takes a file without a unit to be in those. */
#define KERNEL_UNIT 1e-3

typedef struct cad_request {
    double unit; /* metres in one unit of the file's coordinates */
    mesh_target target;
    bool no_join;
} cad_request;

/* Meshes every face of a model that was read into `w`, or fails. The mesh is in metres, has the physical
   groups of a .geo file, and is not yet repaired. Also gives the sizes that it was made with. */
acefmm_status cad_mesh(workspace *w, pool *owner, const cad_model *model, const cad_request *request,
                       message_sink *messages, mesh *m, mesh_sizes *sizes);

#endif
