/* Mesh files, turned into the tables that an RWG operator takes. These calls make no MPI call and are not
   collective. */
#ifndef ACEFMM_MESH_H
#define ACEFMM_MESH_H

#include "acefmm/core.h"

#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct acefmm_mesh acefmm_mesh;

/* Reads the surface of a Gmsh, STL, Nastran, UNV, Abaqus, Medit, VTK, OBJ, PLY, OFF or plain text file, as
   triangles. The format is told from the content. On failure *handle is null. */
ACEFMM_API acefmm_status acefmm_mesh_read(acefmm_mesh **handle, const char *path);

/* Start from ACEFMM_MESH_OPTIONS_INIT. */
typedef struct acefmm_mesh_options {
    size_t size;
    double unit;     /* metres in one unit of the file's coordinates; but see `override_unit` */
    double edge;     /* in metres, of a new mesh; zero keeps a mesh, and leaves a CAD model's to its shape */
    double max_edge; /* in the file's unit: longer edges are split at the end, unless this is zero */
    double rotation[3]; /* in degrees about x, then y, then z, by the right-hand rule */
    int override_unit; /* zero: `unit` multiplies one that a STEP or IGES file states; nonzero: replaces it */
    int no_join;       /* nonzero leaves parts that touch or overlap as they are */
} acefmm_mesh_options;

#define ACEFMM_MESH_OPTIONS_INIT                                                                             \
    { .size = sizeof(acefmm_mesh_options), .unit = 1 }

/* Makes a repaired mesh in metres from any of those files, or from a STEP, IGES, BREP or Gmsh .geo model.
   `options` may be null. A model, or an `edge`, needs the program Gmsh: on the PATH, or named by the variable
   ACEFMM_GMSH. Without it the status is ACEFMM_ERROR_FILE. A .geo file is a program, and Gmsh runs it. On
   failure *handle is null. */
ACEFMM_API acefmm_status acefmm_mesh_load(acefmm_mesh **handle, const char *path,
                                          const acefmm_mesh_options *options);

/* Welds nodes, drops degenerate and repeated triangles, joins parts that touch or cross, winds closed parts
   outward and lists the unknowns. */
ACEFMM_API acefmm_status acefmm_mesh_repair(acefmm_mesh *handle);

/* Splits the triangles of a repaired mesh until no edge is longer than `max_edge`, in the mesh's unit. */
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

/* What repair or loading did, as lines of text that live as long as the mesh; empty before repair. Lines
   that begin with "warning: " tell of faults, and of parts of the file that were not read. */
ACEFMM_API const char *acefmm_mesh_repairs(const acefmm_mesh *handle);

/* Later releases may add kinds. */
enum {
    ACEFMM_FAULT_OPEN_EDGE = 0,         /* of one triangle: a fault only if the part is meant to be closed */
    ACEFMM_FAULT_JUNCTION = 1,          /* an edge of three triangles or more, which may be meant too */
    ACEFMM_FAULT_SLIVER = 2,            /* a triangle far longer than it is wide */
    ACEFMM_FAULT_SELF_INTERSECTION = 3, /* a surface passes through itself */
    ACEFMM_FAULT_CONTACT = 4,           /* parts touch or cross, and are not joined */
    ACEFMM_FAULT_GAP = 5                /* so narrow that it may not be meant */
};

/* After acefmm_mesh_load, copies out the faulty edges and triangles: their count, kinds[fault] and the
   positions corners[fault][3][3]. An edge repeats its second corner. Any of the three may be null. */
ACEFMM_API acefmm_status acefmm_mesh_faults(const acefmm_mesh *handle, int64_t *count, int32_t *kinds,
                                            double *corners);

/* Writes the mesh and its groups as Gmsh MSH 4.1, which reads back the same. The file is flushed, and stays
   open. */
ACEFMM_API acefmm_status acefmm_mesh_write(const acefmm_mesh *handle, FILE *file);

/* Frees the mesh and nulls *handle; a null one is ignored. */
ACEFMM_API void acefmm_mesh_destroy(acefmm_mesh **handle);

#ifdef __cplusplus
}
#endif
#endif
