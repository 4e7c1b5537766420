/* Mesh files, turned into the tables that an RWG operator takes. These calls make no MPI call and are not
   collective. */
#ifndef ACEFMM_MESH_H
#define ACEFMM_MESH_H

#include "acefmm/core.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct acefmm_mesh acefmm_mesh;

/* Reads the surface elements of a Gmsh, STL, Nastran, UNV, OBJ, PLY, OFF or plain text file, as triangles.
   The format is told from the content. On failure *handle is null. */
ACEFMM_API acefmm_status acefmm_mesh_read(acefmm_mesh **handle, const char *path);

/* Welds nodes, drops degenerate and repeated triangles, winds closed parts outward and lists the unknowns. */
ACEFMM_API acefmm_status acefmm_mesh_repair(acefmm_mesh *handle);

/* Splits the triangles of a repaired mesh until no edge is longer than `max_edge`, in the file's unit. */
ACEFMM_API acefmm_status acefmm_mesh_subdivide(acefmm_mesh *handle, double max_edge);

/* Any of the three may be null. There are no unknowns before repair. */
ACEFMM_API acefmm_status acefmm_mesh_counts(const acefmm_mesh *handle, int32_t *nodes, int32_t *triangles,
                                            int32_t *unknowns);

/* Copies out nodes[node][3] and triangles[triangle][3], with node numbers that start at `index_base`, 0 or 1.
   Either array may be null. */
ACEFMM_API acefmm_status acefmm_mesh_arrays(const acefmm_mesh *handle, int index_base, double *nodes,
                                            int32_t *triangles);

/* After repair, copies out basis[unknown][2], the plus and minus triangles counted from `index_base`, and
   closed[triangle], which is 1 on the surface of a solid and 0 elsewhere. Either array may be null. */
ACEFMM_API acefmm_status acefmm_mesh_basis(const acefmm_mesh *handle, int index_base, int32_t *basis,
                                           int32_t *closed);

/* What repair did, as lines of text that live as long as the mesh; empty before repair. */
ACEFMM_API const char *acefmm_mesh_repairs(const acefmm_mesh *handle);

/* Frees the mesh and nulls *handle; a null one is ignored. */
ACEFMM_API void acefmm_mesh_destroy(acefmm_mesh **handle);

#ifdef __cplusplus
}
#endif
#endif
