/* The parts of the Abaqus reader. A part may be placed many times, and sets name elements long after they are
   defined, so the whole deck is collected before the mesh is made from it. */
#ifndef MESH_READ_ABAQUS_H
#define MESH_READ_ABAQUS_H

#include "mesh/read/builder.h"

/* It takes p to origin + p[0] axes[0] + p[1] axes[1] + p[2] axes[2]. */
typedef struct placement {
    double origin[3], axes[3][3];
} placement;

#define IN_PLACE ((placement){.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})

void placement_apply(const placement *p, double point[3]);

/* Follows the placement by a turn about the axis from a to b. Fails if those are one point. */
bool placement_turn(placement *p, const double a[3], const double b[3], double degrees);

/* Points the first axis to b, and the second to the side of c. Without c the third stays, and b is taken in
   the plane of the other two. Fails if the points fix no axes. */
bool placement_aim(placement *p, const double b[3], const double *c);

typedef struct abaqus_node {
    place where;
    int64_t label;
    double point[3];
} abaqus_node;

typedef struct abaqus_element {
    place where;
    int32_t number;
    element_shape shape;
} abaqus_element;

/* Elements of one scope, with numbers at equal steps, that are in one set. */
typedef struct member_range {
    int32_t first, last, step;
    local_index scope, set;
} member_range;

typedef struct range_list {
    member_range *ranges;
    size_t count, room;
} range_list;

/* The model as a whole, a part or an instance. Each has its own numbers and names. */
typedef enum scope_kind { MODEL, PART, INSTANCE } scope_kind;

typedef struct abaqus_scope {
    scope_kind kind;
    word name;
    place where;
    local_index part; /* of an instance */
    placement placement;
    abaqus_node *nodes;
    abaqus_element *elements;
    int32_t *corners; /* of one element after another */
    size_t node_count, node_room, element_count, element_room, corner_count, corner_room;
    index_set by_number; /* of the elements */
    range_list members;
} abaqus_scope;

/* Sets serve loads and output as well as materials, and there is a wall wherever two solids differ in their
   groups. So a solid takes only the sets of the highest rank that it is in. */
typedef enum set_rank { INTERNAL_SET, GMSH_ENTITY, ORDINARY_SET, SECTION_SET } set_rank;

typedef struct abaqus_set {
    word name;
    local_index scope;
    set_rank rank;
    int64_t number; /* that Gmsh has put in its name, or NO_GROUP_NUMBER */
    range_list members;
} abaqus_set;

typedef struct abaqus_model {
    builder *b;
    abaqus_scope *scopes; /* the model is the first */
    abaqus_set *sets;
    size_t scope_count, scope_room, set_count, set_room;
    struct known_name *names;
    size_t name_room;
    index_set by_name;
    size_t listed_ranges, copied_ranges;
} abaqus_model;

/* Names are compared without regard to case. */
acefmm_status abaqus_add_scope(abaqus_model *a, place where, scope_kind kind, word name, local_index *scope);
local_index abaqus_find_scope(const abaqus_model *a, scope_kind kind, word name); /* or -1 */

/* The set is added if need be. */
acefmm_status abaqus_find_set(abaqus_model *a, place where, local_index scope, word name, local_index *set);

acefmm_status abaqus_add_members(abaqus_model *a, member_range range);

/* `member` is an element's number or a set's name in this scope, or either after an instance's name and a
 * dot. */
acefmm_status abaqus_add_member(abaqus_model *a, place where, local_index scope, word member,
                                local_index set);

/* Gives the builder the model's own elements and those of each instance. */
acefmm_status abaqus_assemble(abaqus_model *a);

/* What an element type is. Lines, points and unknown types get no corners. */
typedef struct abaqus_type {
    element_shape shape;
    bool is_known, is_axisymmetric;
} abaqus_type;

abaqus_type abaqus_type_named(word name);

#endif
