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

/* A hexahedron has the most, and the corners of all cells can be counted in a local_index. */
enum { MOST_CELL_CORNERS = 8, CELL_LIMIT = 250000000 };

/* A face or a cell. The corners of a cell are those of its base, in order round it, and then its apex or the
   corners of its top in the same order. So there are 4, 5, 6 or 8. */
typedef struct file_element {
    place where;
    const char *kind; /* static text for messages, such as "CTRIA3" */
    int64_t number;
    int corner_count;
} file_element;

/* A type of element. Points and lines are given no corners. */
typedef struct element_shape {
    int16_t nodes;
    uint8_t corners;
    bool is_cell;
} element_shape;

typedef struct cell {
    local_index first_corner; /* in cell_corners */
    int corner_count;
    membership groups;
} cell;

/* How a file refers to a group. */
typedef struct group_id {
    int64_t number; /* or NO_GROUP_NUMBER */
    word name;      /* may be empty */
    bool is_volume;
    int64_t solid; /* of a volume */
} group_id;

typedef struct builder {
    pool *scratch;
    mesh_growth growth;
    mesh_origin origin;
    const char *node_kind; /* for messages: "node", "grid" or "vertex" */

    /* The node numbers of the part in hand. While they are consecutive there is no table. */
    local_index first_node;
    int64_t first_label, *labels;
    size_t label_room;
    index_set by_label;

    /* Faces wait for the end of the part once one has used a node not yet read, or the reader says so. A cell
       waits only for its own nodes. */
    bool faces_wait;
    struct waiting_element *waiting;
    int64_t *waiting_corners;
    size_t waiting_count, waiting_room, waiting_corner_count, waiting_corner_room;

    size_t face_triangles; /* that the faces so far make, counting those that wait */

    membership membership; /* of the elements that follow */
    group_id entered;      /* what builder_enter_group or builder_enter_volume last made it from */
    item_key *group_keys;  /* [group] */
    size_t group_key_room;
    index_set known_groups;

    cell *cells;
    local_index cell_count, *cell_corners;
    size_t cell_room, cell_corner_count, cell_corner_room;
    local_index *quadrilaterals; /* the first triangle of each */
    size_t quadrilateral_count, quadrilateral_room;
    bool cuts_have_volume_tags; /* Gmsh may have written the file, in a form that does not mark them */

    int64_t corners[CORNER_LIMIT]; /* the node numbers of the element in hand, for the reader to fill */
} builder;

acefmm_status builder_check_point(place where, const double point[3]);

/* A node may be given again, at the same point. */
acefmm_status builder_add_node(builder *b, place where, int64_t label, const double point[3]);

/* The node with this number in the file, or -1. */
local_index builder_find_node(const builder *b, int64_t label);

/* Refuses a face with more corners than `corners` holds. */
acefmm_status builder_check_corner_count(place where, int64_t count);

/* Adds the face whose corners are in b->corners. */
acefmm_status builder_add_face(builder *b, file_element f);

/* The same for an element of any shape, which gives its count of corners. */
acefmm_status builder_add_element(builder *b, file_element e, element_shape shape);

/* Reads a count and that many node numbers, as a face; under three are a point or a line. */
acefmm_status builder_read_face(builder *b, source *s, value_type count_type, value_type type,
                                int64_t number);

/* Adds the elements that waited. The nodes that follow are numbered afresh. */
acefmm_status builder_end_part(builder *b);

/* Ends the last part, adds the skin, and drops the groups that got no triangle. */
acefmm_status builder_finish(builder *b, place file);

/* Appends the triangles that bound the cells and are not there yet, and gives volumes their walls. */
acefmm_status builder_add_skin(builder *b, place file);

/* Keeps a warning for mesh_origin_tell. */
#define WARN_AT(b, where, ...) (place_message_set(where, __VA_ARGS__), builder_keep_warning(b))
void builder_keep_warning(builder *b);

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

/* A key that stands for a number and a name together. */
item_key name_key(int64_t number, word name);

/* The group is added if need be. */
acefmm_status builder_find_group(builder *b, place where, group_id id, local_index *group);

/* The same, and adds the group to *set. */
acefmm_status builder_join_group(builder *b, place where, group_id id, membership *set);

/* The next four calls set the groups of the elements that follow, and tolerate faults themselves. */
static inline void builder_leave_groups(builder *b) {
    b->membership = 0;
    b->entered = (group_id){.number = NO_GROUP_NUMBER};
}

/* They are in this group too, unless the name is empty. It is a stretch of the line in hand. */
acefmm_status builder_enter_named_group(builder *b, const source *s, word name);

/* They are in this group alone, or in none for NO_GROUP_NUMBER. */
acefmm_status builder_enter_group(builder *b, place where, int64_t number);
acefmm_status builder_enter_volume(builder *b, place where, int64_t number, int64_t solid);

/* Adds a polygon, convex or not, as count - 2 triangles. Overwrites `corners`. */
acefmm_status polygon_add(mesh_growth *growth, local_index *corners, int count);

/* The corner that polygon_add would cut off first. */
int quadrilateral_find_ear(const mesh *m, local_index corners[4]);

#endif
