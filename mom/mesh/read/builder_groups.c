/* Finding the groups that a file refers to by number or by name. */
#include "mesh/read/builder.h"

#include <string.h>

/* A name is known by 128 bits of hash, so that keys have one size. */
static item_key key_of_group(int64_t number, word name) {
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

acefmm_status builder_find_volume(builder *b, place where, int64_t number, int64_t solid,
                                  local_index *group) {
    TRY(find_or_add(b, where, (item_key){{(uint64_t)number, (uint64_t)solid, 1}}, number, group));
    b->growth.m->groups->list[*group].is_volume = true;
    return ACEFMM_SUCCESS;
}

acefmm_status builder_find_group(builder *b, place where, int64_t number, word name, local_index *group) {
    mesh *m = b->growth.m;
    TRY(find_or_add(b, where, key_of_group(number, name), number, group));
    if (*mesh_group_name(m, *group)) return ACEFMM_SUCCESS;
    return builder_locate_fault(where, mesh_name_group(m, *group, name.text, (size_t)name.length));
}

acefmm_status builder_join_group(builder *b, place where, int64_t number, word name, membership *set) {
    local_index group = 0;
    TRY(builder_find_group(b, where, number, name, &group));
    return builder_locate_fault(where, membership_add(b->growth.m->groups, set, group));
}

acefmm_status builder_enter_named_group(builder *b, const source *s, word name) {
    if (!builder_wants_groups(b) || name.length == 0) return ACEFMM_SUCCESS;
    return builder_tolerate(
        b, builder_join_group(b, source_place(s), NO_GROUP_NUMBER, source_as_typed(s, name), &b->membership));
}

acefmm_status builder_enter_group(builder *b, place where, int64_t number) {
    if (number == b->group_number) return ACEFMM_SUCCESS;
    b->group_number = number;
    b->membership = 0;
    if (!builder_wants_groups(b) || number == NO_GROUP_NUMBER) return ACEFMM_SUCCESS;
    return builder_tolerate(b, builder_join_group(b, where, number, (word){"", 0}, &b->membership));
}
