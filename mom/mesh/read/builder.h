/* Turns the numbered nodes and faces of a file into a mesh. Arrays grow with what is read, never by what a
   header announces. */
#ifndef MESH_READ_BUILDER_H
#define MESH_READ_BUILDER_H

#include "mesh/growth.h"
#include "mesh/index_set.h"
#include "mesh/read/scan.h"

enum { CORNER_LIMIT = 2048 };

typedef struct face {
    place where;
    const char *kind; /* static text for messages, such as "CTRIA3" */
    int64_t number;
    int corner_count;
} face;

typedef struct builder {
    pool *scratch;
    mesh_growth growth;
    mesh_origin origin;
    const char *node_kind; /* for messages: "node", "grid" or "vertex" */

    /* The file's node numbers. While they are consecutive there is no table. */
    int64_t first_label, *labels;
    size_t label_room;
    index_set by_label;

    /* Faces wait for the end of the file once one has used a node not yet read, or the reader says so. */
    bool faces_wait;
    face *waiting;
    int64_t *waiting_corners;
    size_t waiting_count, waiting_room, waiting_corner_count, waiting_corner_room;

    int64_t corners[CORNER_LIMIT]; /* the node numbers of the face in hand, for the reader to fill */
} builder;

acefmm_status builder_check_point(place where, const double point[3]);

/* A node may be given again, at the same point. */
acefmm_status builder_add_node(builder *b, place where, int64_t label, const double point[3]);

/* The node with this number in the file, or -1. */
local_index builder_find_node(const builder *b, int64_t label);

/* Refuses a face with more corners than `corners` holds. */
acefmm_status builder_check_corner_count(place where, int64_t count);

/* Adds the face whose corners are in b->corners. */
acefmm_status builder_add_face(builder *b, face f);

/* Reads a count and that many node numbers, as a face; under three are a point or a line. */
acefmm_status builder_read_face(builder *b, source *s, value_type count_type, value_type type,
                                int64_t number);

/* Adds the faces that waited. */
acefmm_status builder_finish(builder *b);

/* Adds a polygon, convex or not, as count - 2 triangles. Overwrites `corners`. */
acefmm_status polygon_add(mesh_growth *growth, local_index *corners, int count);

#endif
