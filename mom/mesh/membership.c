/* Sets of groups, and which one each triangle has. A set is a chain of its groups in falling order, and no
   link is stored twice, so that equal sets get one number however they came about. */
#include "mesh/groups.h"

#include <string.h>

int membership_groups(const mesh_groups *groups, membership set, local_index found[TRIANGLE_GROUP_LIMIT]) {
    int count = 0;
    for (; set > 0; set = groups->sets[set - 1].others) found[count++] = groups->sets[set - 1].highest;
    return count;
}

/* The group must be higher than those of the set. */
static acefmm_status append_group(mesh_groups *g, membership *set, local_index group) {
    const size_t count = g->known_sets.count;
    local_index position = 0;
    TRY(GROW(&g->memory, g->sets, g->set_room, count + 1));
    g->sets[count] = (group_set){group, *set};
    TRY(index_set_add(&g->known_sets, (local_index)count, &position));
    if (position >= MEMBERSHIP_LIMIT)
        return FAIL(ACEFMM_ERROR_LIMIT, "the groups overlap in more than %d ways; export fewer of them",
                    MEMBERSHIP_LIMIT);
    *set = position + 1;
    return ACEFMM_SUCCESS;
}

acefmm_status membership_add(mesh_groups *groups, membership *set, local_index group) {
    local_index present[TRIANGLE_GROUP_LIMIT];
    const int count = membership_groups(groups, *set, present);
    membership lower = *set;
    int higher = 0;
    for (; higher < count && present[higher] > group; higher++) lower = groups->sets[lower - 1].others;
    if (higher < count && present[higher] == group) return ACEFMM_SUCCESS;
    if (count == TRIANGLE_GROUP_LIMIT)
        return FAIL(ACEFMM_ERROR_LIMIT, "a triangle is in more than %d groups; export fewer of them",
                    TRIANGLE_GROUP_LIMIT);
    TRY(append_group(groups, &lower, group));
    while (higher > 0) TRY(append_group(groups, &lower, present[--higher]));
    *set = lower;
    return ACEFMM_SUCCESS;
}

acefmm_status membership_merge(mesh_groups *groups, membership *set, membership other) {
    local_index added[TRIANGLE_GROUP_LIMIT];
    for (int i = membership_groups(groups, other, added); i > 0; i--)
        TRY(membership_add(groups, set, added[i - 1]));
    return ACEFMM_SUCCESS;
}

acefmm_status membership_reserve(mesh_groups *groups, membership_array *array, size_t count) {
    membership_array larger = {.room = array->room, .width = MAX(array->width, 1)};
    while (groups->known_sets.count >> 8 * larger.width) larger.width++;
    if (count <= array->room && larger.width == array->width) return ACEFMM_SUCCESS;
    if (count > array->room) larger.room = MAX(count, 2 * array->room);
    TRY(NEW_BYTES(&groups->memory, larger.bytes, larger.room, (size_t)larger.width));
    if (larger.width > array->width)
        for (size_t i = 0; i < array->room; i++) membership_put(&larger, i, membership_get(array, i));
    else
        memcpy(larger.bytes, array->bytes, array->room * (size_t)array->width);
    pool_drop(&groups->memory, array->bytes);
    *array = larger;
    return ACEFMM_SUCCESS;
}

acefmm_status mesh_set_membership(mesh *m, size_t first, size_t count, membership set) {
    if (!m->groups) return ACEFMM_SUCCESS;
    membership_array *array = &m->groups->of_triangles;
    if (first + count > array->room || set >> 8 * array->width)
        TRY(membership_reserve(m->groups, array, first + count));
    for (size_t t = first; t < first + count; t++) membership_put(array, t, set);
    return ACEFMM_SUCCESS;
}

int mesh_triangle_groups(const mesh *m, local_index triangle, local_index found[TRIANGLE_GROUP_LIMIT]) {
    return membership_groups(m->groups, mesh_membership(m, triangle), found);
}
