/* The list of a mesh's groups. */
#include "mesh/groups.h"

#include <string.h>

static void release_arrays(void *groups) {
    pool_release(&((mesh_groups *)groups)->memory);
}

static item_key set_key(const void *items, local_index position) {
    const group_set set = ((const mesh_groups *)items)->sets[position];
    return (item_key){{(uint64_t)set.highest, (uint64_t)set.others}};
}

static acefmm_status create_groups(mesh *m) {
    TRY(NEW(m->owner, m->groups, 1));
    mesh_groups *g = m->groups;
    pool_on_free(g, release_arrays);
    g->known_sets = (index_set){.owner = &g->memory, .key_of = set_key, .items = g};
    g->name_bytes = 1;
    return GROW(&g->memory, g->names, g->name_room, g->name_bytes);
}

static void drop_groups(mesh *m) {
    pool_drop(m->owner, m->groups);
    m->groups = NULL;
}

acefmm_status mesh_add_group(mesh *m, int64_t number) {
    if (!m->groups) TRY(create_groups(m));
    mesh_groups *g = m->groups;
    if (g->count == GROUP_LIMIT)
        return FAIL(ACEFMM_ERROR_LIMIT, "there are more than %d groups; merge some", GROUP_LIMIT);
    TRY(GROW(&g->memory, g->list, g->list_room, g->count + 1));
    g->list[g->count++] = (mesh_group){.number = number};
    return ACEFMM_SUCCESS;
}

acefmm_status mesh_name_group(mesh *m, local_index group, const char *name, size_t length) {
    mesh_groups *g = m->groups;
    if (length == 0) return ACEFMM_SUCCESS;
    if (length > GROUP_NAME_LIMIT)
        return FAIL(ACEFMM_ERROR_LIMIT, "a group's name is longer than %d bytes; shorten it",
                    GROUP_NAME_LIMIT);
    TRY(GROW(&g->memory, g->names, g->name_room, g->name_bytes + length + 1));
    memcpy(g->names + g->name_bytes, name, length);
    g->list[group].name = g->name_bytes;
    g->name_bytes += length + 1;
    return ACEFMM_SUCCESS;
}

/* Marks the memberships that triangles have, those that they are built on, and the groups of both. */
static void mark_used(const mesh *m, membership *set_used, local_index *group_used) {
    const mesh_groups *g = m->groups;
    for (local_index t = 0; t < m->triangle_count; t++) set_used[mesh_membership(m, t)] = 1;
    set_used[0] = 0;
    for (size_t set = g->known_sets.count; set > 0; set--) {
        const group_set parts = g->sets[set - 1];
        if (!set_used[set]) continue;
        group_used[parts.highest] = 1;
        set_used[parts.others] = parts.others > 0;
    }
}

/* Two arrays first mark what is used, and then hold its number after the drop. The sets are made again in
   their order, so each lands at or before its own place. */
acefmm_status mesh_drop_empty_groups(mesh *m) {
    mesh_groups *g = m->groups;
    if (!g) return ACEFMM_SUCCESS;
    SCRATCH(scratch);
    const size_t set_count = g->known_sets.count;
    membership *set_becomes = NULL;
    local_index *group_becomes = NULL, kept = 0;
    TRY(NEW(&scratch, set_becomes, set_count + 1));
    TRY(NEW(&scratch, group_becomes, g->count));
    mark_used(m, set_becomes, group_becomes);
    for (local_index group = 0; group < g->count; group++) {
        if (!group_becomes[group]) continue;
        g->list[kept] = g->list[group];
        group_becomes[group] = kept++;
    }
    if (kept == g->count && kept > 0) return ACEFMM_SUCCESS;
    g->count = kept;
    index_set_clear(&g->known_sets);
    for (size_t set = 1; set <= set_count; set++) {
        const group_set parts = g->sets[set - 1];
        if (!set_becomes[set]) continue;
        set_becomes[set] = set_becomes[parts.others];
        TRY(membership_add(g, &set_becomes[set], group_becomes[parts.highest]));
    }
    for (local_index t = 0; t < m->triangle_count; t++)
        membership_put(&g->of_triangles, (size_t)t, set_becomes[mesh_membership(m, t)]);
    if (kept == 0) drop_groups(m);
    return ACEFMM_SUCCESS;
}

acefmm_status mesh_drop_faulty_groups(mesh *m, acefmm_status status) {
    if (status != ACEFMM_ERROR_MESH && status != ACEFMM_ERROR_LIMIT) return status;
    drop_groups(m);
    if (m->groups_fault) return ACEFMM_SUCCESS;
    const size_t bytes = strlen(acefmm_error_message()) + 1;
    TRY(NEW(m->owner, m->groups_fault, bytes));
    memcpy(m->groups_fault, acefmm_error_message(), bytes);
    return ACEFMM_SUCCESS;
}
