/* From a file or arrays to the mesh that is solved: in metres, turned, repaired, and made anew if need be. */
#ifndef MESH_PREPARE_PREPARE_H
#define MESH_PREPARE_PREPARE_H

#include "mesh/read/read.h"
#include "mesh/remesh/sizes.h"
#include "mesh/repair/repair.h"

typedef struct mesh_recipe {
    double unit;        /* metres in one unit of the file; but a factor on the unit that a CAD file states */
    bool override_unit; /* the file's own statement does not count */
    double rotation[3]; /* degrees about x, then y, then z */
    bool no_join;
    bool remeshes; /* a triangle mesh too; a CAD model is always meshed */
    mesh_target target;
    mesh_faults *faults; /* if not null, gets those of the result */
} mesh_recipe;

typedef struct mesh_history {
    mesh_origin origin;
    mesh_repairs repairs; /* what was done to the mesh as read, and what was found in the result */
    double unit;          /* metres in one unit of the file's coordinates */
    double edge;          /* in metres, that Gmsh was asked for; 0 if the mesh is the file's */
} mesh_history;

/* Both say what they do, and their failures begin with the path or name. */
acefmm_status mesh_load(pool *owner, const char *path, const mesh_recipe *recipe, message_sink *messages,
                        mesh *m, mesh_history *history);

/* For a mesh that has been read already, as history->origin says. */
acefmm_status mesh_prepare(const char *name, const mesh_recipe *recipe, message_sink *messages, mesh *m,
                           mesh_history *history);

/* Puts the name before the message of a failure. */
acefmm_status mesh_name_failure(const char *name, acefmm_status status);

#endif
