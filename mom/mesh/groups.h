/* The physical groups of a mesh: sets of triangles that its file names or numbers. A triangle may be in any
   number of groups, so it carries a membership, which is a small number that stands for a set of groups. Two
   triangles are in the same groups exactly if their memberships are equal, and 0 stands for none.

   A volume is held as its walls: a point is inside it if a ray from there crosses an odd number of the
   group's triangles. Each solid of a physical volume is a group of its own, with the number and name of the
   whole, so that this holds where solids touch; those with no wall between them count as one solid. A file
   without volume elements need not hold all walls, so check that they are closed.

   Neither numbers nor names are unique. Everything lies in the mesh's pool, and nothing is collective. */
#ifndef MESH_GROUPS_H
#define MESH_GROUPS_H

#include "mesh/index_set.h"
#include "mesh/mesh.h"

/* Changing a membership takes a step for each of its groups, so TRIANGLE_GROUP_LIMIT keeps the time linear in
   the file's size. The other limits keep the tables of any file to some hundreds of megabytes. All are
   chosen, not fitted. */
enum { GROUP_LIMIT = 1000000, MEMBERSHIP_LIMIT = 4000000, TRIANGLE_GROUP_LIMIT = 64, GROUP_NAME_LIMIT = 255 };

#define NO_GROUP_NUMBER INT64_MIN

typedef local_index membership;

typedef struct mesh_group {
    int64_t number; /* in the file, or NO_GROUP_NUMBER */
    size_t name;    /* where its text starts in `names`; the text at 0 is empty */
    bool is_volume;
} mesh_group;

/* What a membership stands for: its highest group, and the membership of the others, which is lower. */
typedef struct group_set {
    local_index highest;
    membership others;
} group_set;

/* Memberships of `width` bytes each, as few as the largest needs. Those beyond `room` are 0. */
typedef struct membership_array {
    uint8_t *bytes;
    size_t room;
    int width;
} membership_array;

struct mesh_groups {
    pool memory; /* of the arrays here; it is released with this struct */
    local_index count;
    mesh_group *list; /* in the order in which the file first mentions them */
    char *names;
    group_set *sets; /* [membership - 1] */
    index_set known_sets;
    membership_array of_triangles;
    size_t list_room, name_bytes, name_room, set_room;
};

static inline membership membership_get(const membership_array *array, size_t i) {
    uint32_t value = 0;
    for (int b = 0; i < array->room && b < array->width; b++)
        value |= (uint32_t)array->bytes[i * (size_t)array->width + (size_t)b] << 8 * b;
    return (membership)value;
}

/* The array must have the room and the width for any value but 0. */
static inline void membership_put(membership_array *array, size_t i, membership value) {
    for (int b = 0; i < array->room && b < array->width; b++)
        array->bytes[i * (size_t)array->width + (size_t)b] = (uint8_t)(value >> 8 * b);
}

/* Makes room for `count` memberships, and the width for any of those that `groups` has. */
acefmm_status membership_reserve(mesh_groups *groups, membership_array *array, size_t count);

/* Adds a group to those that *set stands for, or all the groups of another membership. */
acefmm_status membership_add(mesh_groups *groups, membership *set, local_index group);
acefmm_status membership_merge(mesh_groups *groups, membership *set, membership other);

static inline membership mesh_membership(const mesh *m, local_index triangle) {
    return m->groups ? membership_get(&m->groups->of_triangles, (size_t)triangle) : 0;
}

/* For `count` triangles from `first` on, which need not have been added to the mesh yet. */
acefmm_status mesh_set_membership(mesh *m, size_t first, size_t count, membership set);

/* These list groups in falling order, and return how many they are. */
int membership_groups(const mesh_groups *groups, membership set, local_index found[TRIANGLE_GROUP_LIMIT]);
int mesh_triangle_groups(const mesh *m, local_index triangle, local_index found[TRIANGLE_GROUP_LIMIT]);

/* The bytes that the file has, in whatever code page; empty for a group that has only a number. */
static inline const char *mesh_group_name(const mesh *m, local_index group) {
    return m->groups->names + m->groups->list[group].name;
}

/* Appends a surface group without a name or triangles. */
acefmm_status mesh_add_group(mesh *m, int64_t number);

/* The name has `length` bytes, none of them zero, and is copied. */
acefmm_status mesh_name_group(mesh *m, local_index group, const char *name, size_t length);

/* Removes the groups of no triangle. The others keep their order, but memberships change. */
acefmm_status mesh_drop_empty_groups(mesh *m);

/* Takes the status of some work on the groups. A surface can be solved without its groups, but groups that
   are partly known would put a material on the wrong triangles. So if they were damaged or over a limit, this
   drops them all, keeps the message in m->groups_fault, and succeeds. Other failures pass through. */
acefmm_status mesh_drop_faulty_groups(mesh *m, acefmm_status status);

#endif
