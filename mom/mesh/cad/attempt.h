/* Meshing a model in one way, and judging the result. */
#ifndef MESH_CAD_ATTEMPT_H
#define MESH_CAD_ATTEMPT_H

#include "mesh/cad/script.h"
#include "mesh/groups.h"
#include "mesh/mesher/mesher.h"

/* How far the script came. */
typedef enum cad_stage { STAGE_LOADING, STAGE_MEASURING, STAGE_MESHING } cad_stage;

typedef enum cad_flaw {
    FLAW_OTHER,
    FLAW_COARSE_FACE,  /* it is folded, or has the wrong area */
    FLAW_CROSSED_WALLS /* see mesh/remesh/walls.h */
} cad_flaw;

typedef struct cad_face {
    int64_t tag;
    double area, meshed_area;
    local_index example; /* a triangle of it, plus 1 */
    membership groups;   /* the model's own, in the mesh that Gmsh has made */
} cad_face;

typedef struct cad_attempt {
    /* Given. */
    cad_way way;
    const cad_model *model;
    const mesh_target *target;
    workspace *space;       /* that the model was read into */
    double metres;          /* in Gmsh's unit */
    bool accepts_crossings; /* of walls, which repair then joins or warns of */

    /* Found. Lengths are in metres. */
    cad_stage stage;
    cad_flaw flaw;
    mesh_sizes sizes;
    double loaded_faces, groups, loose_faces, area; /* as in mesh/cad/script.h */
    double rim_length;
    bool is_from_facets;

    /* While it runs. */
    pool *scratch;
    cad_face *faces;
    size_t face_count, face_room;
} cad_attempt;

/* Makes `m` in `owner`, in metres. After ACEFMM_ERROR_MESH another way may succeed, and the stage and the
   flaw say which. */
acefmm_status cad_attempt_run(cad_attempt *a, pool *owner, mesh *m);

/* For that. Has OpenCASCADE cut the faces into facets, and remeshes those as one surface. The result replaces
   `m`, which is Gmsh's own mesh of the faces, unless it has over `useful_triangles`. */
acefmm_status cad_mesh_by_facets(cad_attempt *a, double useful_triangles, mesh *m);

/* Whether an area is that of a face, to within a share of it or a negligible amount. */
bool cad_area_suits(const cad_attempt *a, const cad_face *face, double area, double share);

/* The length of the edges of one triangle. */
acefmm_status mesh_rim_length(const mesh *m, double *length, local_index *example);

#endif
