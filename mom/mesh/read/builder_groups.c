/* Finding the groups that a file refers to by number or by name. */
#include "mesh/read/builder.h"

#include <string.h>

/* A name is known by 128 bits of hash, so that keys have one size. */
item_key name_key(int64_t number, word name) {
    item_key key = {{(uint64_t)number, (uint64_t)name.length}};
    for (size_t at = 0; at < (size_t)name.length; at += sizeof(uint64_t)) {
        uint64_t bytes = 0;
        memcpy(&bytes, name.text + at, MIN(sizeof bytes, (size_t)name.length - at));
        key.words[1] = hash64(key.words[1]) ^ bytes;
        key.words[2] = hash64(key.words[2] + key.words[1]);
    }
    return key;
}

static item_key stored_key(const void *items, local_index group) {
    return ((const builder *)items)->group_keys[group];
}

acefmm_status builder_locate_fault(place where, acefmm_status status) {
    return status == ACEFMM_ERROR_LIMIT ? DAMAGE_AT(where, "%s", acefmm_error_message()) : status;
}

static acefmm_status find_or_add(builder *b, place where, item_key key, int64_t number, local_index *group) {
    const size_t count = b->known_groups.count;
    if (count == 0) b->known_groups = (index_set){.owner = b->scratch, .key_of = stored_key, .items = b};
    TRY(GROW(b->scratch, b->group_keys, b->group_key_room, count + 1));
    b->group_keys[count] = key;
    TRY(index_set_add(&b->known_groups, (local_index)count, group));
    if (b->known_groups.count == count) return ACEFMM_SUCCESS;
    return builder_locate_fault(where, mesh_add_group(b->growth.m, number));
}

acefmm_status builder_find_group(builder *b, place where, group_id id, local_index *group) {
    mesh *m = b->growth.m;
    item_key key = name_key(id.number, id.name);
    if (id.is_volume) key.words[2] += hash64((uint64_t)id.solid) | 1;
    TRY(find_or_add(b, where, key, id.number, group));
    m->groups->list[*group].is_volume = id.is_volume;
    if (*mesh_group_name(m, *group)) return ACEFMM_SUCCESS;
    return builder_locate_fault(where, mesh_name_group(m, *group, id.name.text, (size_t)id.name.length));
}

acefmm_status builder_join_group(builder *b, place where, group_id id, membership *set) {
    local_index group = 0;
    TRY(builder_find_group(b, where, id, &group));
    return builder_locate_fault(where, membership_add(b->growth.m->groups, set, group));
}

acefmm_status builder_enter_named_group(builder *b, const source *s, word name) {
    if (!builder_wants_groups(b) || name.length == 0) return ACEFMM_SUCCESS;
    const group_id id = {.number = NO_GROUP_NUMBER, .name = source_as_typed(s, name)};
    return builder_tolerate(b, builder_join_group(b, source_place(s), id, &b->membership));
}

static acefmm_status enter_numbered(builder *b, place where, group_id id) {
    if (id.number == b->entered.number && id.is_volume == b->entered.is_volume &&
        id.solid == b->entered.solid)
        return ACEFMM_SUCCESS;
    b->entered = id;
    b->membership = 0;
    if (!builder_wants_groups(b) || id.number == NO_GROUP_NUMBER) return ACEFMM_SUCCESS;
    return builder_tolerate(b, builder_join_group(b, where, id, &b->membership));
}

acefmm_status builder_enter_group(builder *b, place where, int64_t number) {
    return enter_numbered(b, where, (group_id){.number = number});
}

acefmm_status builder_enter_volume(builder *b, place where, int64_t number, int64_t solid) {
    return enter_numbered(b, where, (group_id){.number = number, .is_volume = true, .solid = solid});
}
