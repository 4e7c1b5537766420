/* Gmsh, as a program that is found at run time. It runs a script that holds only our own words and numbers.
 */
#ifndef MESH_MESHER_MESHER_H
#define MESH_MESHER_MESHER_H

#include "mesh/mesh.h"
#include "mesh/mesher/workspace.h"

/* A script reads the job's `model` as GetEnv of this. */
#define MESHER_MODEL_VARIABLE "ACEFMM_MODEL"

/* The numbers of Gmsh's algorithms: its default, and the one that it advises for difficult surfaces. */
enum { FRONTAL_DELAUNAY = 6, MESH_ADAPT = 1 };

typedef struct mesher_job mesher_job;
struct mesher_job {
    file_writer *write_script; /* gets `context`, and ends with mesher_script_end */
    void *context;
    const char *model; /* or null */

    /* If not null, takes what follows "acefmm " in each line that the script prints. A failure ends the job.
     */
    acefmm_status (*take_line)(mesher_job *job, const char *line);

    bool tolerates_errors;   /* the caller will check the mesh itself */
    double bytes, triangles; /* of the input, and as expected; they set the limit on the time */
};

/* Of the surfaces that are in a physical group. */
typedef enum mesher_result {
    RESULT_MESH,
    RESULT_MESH_AND_SOLIDS, /* which also has the physical volumes that the surfaces bound */
    RESULT_FACETS           /* OpenCASCADE's, in a group for each face whose name ends in its tag */
} mesher_result;

/* Lines of a script. The first leaves sizes to the options of curvature, least and largest size, whatever a
   model has set. The second makes and saves the result. */
void mesher_script_begin(FILE *script, int algorithm);
void mesher_script_end(FILE *script, mesher_result result);

/* Fails with ACEFMM_ERROR_MESH if Gmsh reports an error or crashes, so that another way may be tried; with
   _LIMIT if it takes too long; and with _FILE if it cannot be started. */
acefmm_status mesher_run(workspace *w, mesher_job *job, pool *owner, mesh *result);

#endif
