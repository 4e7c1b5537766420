/* Turns the numbered nodes and faces of a file into a mesh. Arrays grow with what is read, never by what a
   header announces. A face is a polygon, a cell is a volume element, and a label is the number that the file
   gives a node. */
#ifndef MESH_READ_BUILDER_H
#define MESH_READ_BUILDER_H

#include "mesh/groups.h"
#include "mesh/growth.h"
#include "mesh/read/read.h"
#include "mesh/read/scan.h"

/* Cutting a polygon can take time as the cube of its corners. Chosen, not fitted. */
enum { CORNER_LIMIT = 2048 };

enum { MOST_CELL_CORNERS = 8 }; /* of a hexahedron */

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

    size_t face_triangles; /* that the faces so far make, counting those that wait */

    membership membership; /* of the faces that follow */
    int64_t group_number;  /* that builder_enter_group last made it from */
    item_key *group_keys;  /* [group] */
    size_t group_key_room;
    index_set known_groups;

    int32_t *cells; /* those that are in a group; see volumes.c */
    size_t cell_words, cell_room;
    place cells_place; /* of the first */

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

/* Adds the faces that waited, finds the walls of the cells, and drops the groups that got none. */
acefmm_status builder_finish(builder *b);

/* A fault in a file's groups costs the groups but not the mesh. Readers pass the status of all work on groups
   through builder_tolerate, and begin such work only while the builder still wants groups. */
static inline acefmm_status builder_tolerate(builder *b, acefmm_status status) {
    return mesh_drop_faulty_groups(b->growth.m, status);
}

static inline bool builder_wants_groups(const builder *b) {
    return !b->growth.m->groups_fault;
}

/* Puts the place before the message of a limit that mesh/groups.h has reported. */
acefmm_status builder_locate_fault(place where, acefmm_status status);

/* The group with this number and this name, either of which may be absent. It is added if need be. */
acefmm_status builder_find_group(builder *b, place where, int64_t number, word name, local_index *group);

/* The same, and adds the group to *set. */
acefmm_status builder_join_group(builder *b, place where, int64_t number, word name, membership *set);

/* The group of one solid of the volume with this number. It is added if need be. */
acefmm_status builder_find_volume(builder *b, place where, int64_t number, int64_t solid, local_index *group);

/* Notes a cell of such a group, whose corners are in b->corners. */
acefmm_status builder_add_cell(builder *b, place where, local_index group, int corner_count);

/* Puts the triangles that bound the cells of a group in that group. */
acefmm_status builder_find_cell_walls(const builder *b);

/* A face, in the caller's numbering, that bounds a part of a volume. */
typedef struct wall {
    local_index face, group;
} wall;

typedef struct wall_list {
    wall *walls;
    size_t count, room;
} wall_list;

acefmm_status walls_add(pool *owner, wall_list *list, wall found);

/* Removes pairs of equal walls: such a face has the volume on both sides. */
void walls_drop_inner(wall_list *list);

/* The next three calls set the groups of the faces that follow, and tolerate faults themselves. */
static inline void builder_leave_groups(builder *b) {
    b->membership = 0;
    b->group_number = NO_GROUP_NUMBER;
}

/* They are in this group too, unless the name is empty. It is a stretch of the line in hand. */
acefmm_status builder_enter_named_group(builder *b, const source *s, word name);

/* They are in this group alone, or in none for NO_GROUP_NUMBER. */
acefmm_status builder_enter_group(builder *b, place where, int64_t number);

/* Adds a polygon, convex or not, as count - 2 triangles. Overwrites `corners`. */
acefmm_status polygon_add(mesh_growth *growth, local_index *corners, int count);

#endif
