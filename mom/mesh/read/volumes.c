/* The groups of the walls of cells. Each solid of a volume is a group, and all have the volume's number and
   name. */
#include "mesh/read/cells.h"

#include <string.h>

typedef struct group_list {
    int count;
    local_index groups[TRIANGLE_GROUP_LIMIT];
} group_list;

static group_list list_of(const mesh *m, membership set) {
    group_list list = {0};
    list.count = membership_groups(m->groups, set, list.groups);
    return list;
}

static bool have_same_name(const mesh *m, local_index a, local_index b) {
    return strcmp(mesh_group_name(m, a), mesh_group_name(m, b)) == 0;
}

typedef bool group_relation(const mesh *m, local_index a, local_index b);

static bool are_one_volume(const mesh *m, local_index a, local_index b) {
    return m->groups->list[a].number == m->groups->list[b].number && have_same_name(m, a, b);
}

static bool tags_surface(const mesh *m, local_index volume, local_index surface) {
    const int64_t number = m->groups->list[volume].number;
    return !m->groups->list[surface].is_volume && m->groups->list[surface].number == number &&
           (number != NO_GROUP_NUMBER || have_same_name(m, volume, surface));
}

/* The first of the list that the group is related to, or -1. */
static local_index partner_in(const mesh *m, local_index group, const group_list *list,
                              group_relation *related) {
    for (int i = 0; i < list->count; i++)
        if (related(m, group, list->groups[i])) return list->groups[i];
    return -1;
}

static bool all_have_partners(const mesh *m, membership set, membership others, group_relation *related) {
    const group_list own = list_of(m, set), candidates = list_of(m, others);
    for (int i = 0; i < own.count; i++)
        if (partner_in(m, own.groups[i], &candidates, related) < 0) return false;
    return true;
}

bool volumes_are_same(const mesh *m, wall_cells cells) {
    return !m->groups || cells.groups[0] == cells.groups[1] ||
           (all_have_partners(m, cells.groups[0], cells.groups[1], are_one_volume) &&
            all_have_partners(m, cells.groups[1], cells.groups[0], are_one_volume));
}

bool volumes_tag_triangle(const mesh *m, membership volumes, local_index triangle) {
    return volumes > 0 && all_have_partners(m, volumes, mesh_membership(m, triangle), tags_surface);
}

/* United solids form a tree, whose root is the group that they become. */
static local_index root_of(local_index *parents, local_index group) {
    while (parents[group] != group) group = parents[group] = parents[parents[group]];
    return group;
}

static void unite_solids(const mesh *m, wall_cells cells, local_index *parents) {
    const group_list front = list_of(m, cells.groups[0]), back = list_of(m, cells.groups[1]);
    for (int i = 0; i < front.count; i++) {
        const local_index partner = partner_in(m, front.groups[i], &back, are_one_volume);
        if (partner < 0) continue;
        const local_index a = root_of(parents, front.groups[i]), b = root_of(parents, partner);
        parents[MAX(a, b)] = MIN(a, b);
    }
}

static bool is_listed(const group_list *list, local_index group) {
    for (int i = 0; i < list->count; i++)
        if (list->groups[i] == group) return true;
    return false;
}

/* The triangle bounds the solids that are on one side of it only. This replaces what the file's geometry said
   of the same solids. */
static acefmm_status add_bounded(const mesh *m, wall_cells cells, local_index *parents, membership *set) {
    const group_list before = list_of(m, *set);
    group_list sides[2] = {list_of(m, cells.groups[0]), list_of(m, cells.groups[1])};
    *set = 0;
    for (int i = before.count - 1; i >= 0; i--)
        if (!is_listed(&sides[0], before.groups[i]) && !is_listed(&sides[1], before.groups[i]))
            TRY(membership_add(m->groups, set, before.groups[i]));
    for (int s = 0; s < 2; s++)
        for (int i = 0; i < sides[s].count; i++) sides[s].groups[i] = root_of(parents, sides[s].groups[i]);
    for (int s = 0; s < 2; s++)
        for (int i = sides[s].count - 1; i >= 0; i--)
            if (!is_listed(&sides[1 - s], sides[s].groups[i]))
                TRY(membership_add(m->groups, set, sides[s].groups[i]));
    return ACEFMM_SUCCESS;
}

acefmm_status volumes_take_walls(mesh *m, const wall_triangle *walls, size_t count) {
    SCRATCH(scratch);
    local_index *parents = NULL;
    TRY(NEW(&scratch, parents, m->groups->count));
    for (local_index group = 0; group < m->groups->count; group++) parents[group] = group;
    for (size_t i = 0; i < count; i++)
        if (walls[i].triangle < 0) unite_solids(m, walls[i].cells, parents);
    for (const wall_triangle *w = walls; w < walls + count; w++) {
        if (w->triangle < 0 || w->cells.groups[0] + w->cells.groups[1] == 0) continue;
        membership set = mesh_membership(m, w->triangle);
        TRY(add_bounded(m, w->cells, parents, &set));
        TRY(mesh_set_membership(m, (size_t)w->triangle, 1, set));
    }
    return ACEFMM_SUCCESS;
}
