/* The groups of a universal file. They list elements by number, before or after those are defined, so both
   are noted as they come and matched at the end of the file. */
#ifndef MESH_READ_UNV_H
#define MESH_READ_UNV_H

#include "mesh/read/builder.h"

/* Set `b` and zero the rest. */
typedef struct unv_groups {
    builder *b;
    struct element_run *elements;
    struct member_run *members;
    size_t element_count, element_room, member_count, member_room;

    /* The group in hand. */
    place head;
    bool awaits_name;
    int64_t number, members_left;
    local_index group;
} unv_groups;

/* Call it before the element is added. */
acefmm_status unv_note_element(unv_groups *u, int64_t number, element_shape shape);

/* How many integers describe a member of a group in this dataset, or 0 if it holds no groups. */
int unv_member_fields(int64_t dataset);

/* For each line of such a dataset, and for the -1 that closes it. */
acefmm_status unv_read_group_line(unv_groups *u, source *s, int member_fields);
acefmm_status unv_close_group_dataset(unv_groups *u);

/* Puts the triangles and cells in their groups. */
acefmm_status unv_finish_groups(unv_groups *u);

#endif
