#include "mesh/index_set.h"

#include <string.h>

/* The slot that holds this key, or the free one where it belongs. */
static local_index *slot_of(const index_set *set, item_key key) {
    size_t at = (size_t)hash64(key.words[0] + hash64(key.words[1] + hash64(key.words[2])));
    for (;; at++) {
        local_index *slot = &set->slots[at & (set->slot_count - 1)];
        if (*slot == 0) return slot;
        const item_key held = set->key_of(set->items, *slot - 1);
        if (memcmp(&held, &key, sizeof key) == 0) return slot;
    }
}

/* The slots are a power of two and under half full, which keeps probes short. The first count is chosen. */
enum { FEWEST_SLOTS = 64 };

acefmm_status index_set_reserve(index_set *set, size_t count) {
    if (2 * count < set->slot_count) return ACEFMM_SUCCESS;
    index_set larger = *set;
    for (larger.slot_count = FEWEST_SLOTS; larger.slot_count <= 2 * count;) larger.slot_count *= 2;
    TRY(NEW(set->owner, larger.slots, larger.slot_count));
    for (size_t i = 0; i < set->slot_count; i++)
        if (set->slots[i]) *slot_of(&larger, set->key_of(set->items, set->slots[i] - 1)) = set->slots[i];
    pool_drop(set->owner, set->slots);
    *set = larger;
    return ACEFMM_SUCCESS;
}

void index_set_clear(index_set *set) {
    if (set->slots) memset(set->slots, 0, set->slot_count * sizeof *set->slots);
    set->count = 0;
}

local_index index_set_find(const index_set *set, item_key key) {
    return set->count > 0 ? *slot_of(set, key) - 1 : -1;
}

acefmm_status index_set_add(index_set *set, local_index position, local_index *first) {
    TRY(index_set_reserve(set, set->count + 1));
    local_index *slot = slot_of(set, set->key_of(set->items, position));
    if (*slot == 0) {
        *slot = position + 1;
        set->count++;
    }
    *first = *slot - 1;
    return ACEFMM_SUCCESS;
}
