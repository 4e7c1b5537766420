/* Finds an item among those of an array by its content: a hash table that holds only positions. */
#ifndef MESH_INDEX_SET_H
#define MESH_INDEX_SET_H

#include "base/numbers.h"
#include "base/pool.h"

/* What tells items apart. */
typedef struct item_key {
    uint64_t words[3];
} item_key;

typedef item_key key_function(const void *items, local_index position);

/* Set the first three fields and zero the rest. */
typedef struct index_set {
    pool *owner;
    key_function *key_of;
    const void *items; /* passed to key_of */
    size_t count, slot_count;
    local_index *slots; /* a position plus one, or zero */
} index_set;

/* Makes room for `count` items in all. */
acefmm_status index_set_reserve(index_set *set, size_t count);

/* Empties the set, which keeps its room. */
void index_set_clear(index_set *set);

/* The position of the item with this key, or -1. */
local_index index_set_find(const index_set *set, item_key key);

/* Adds the item at `position` unless one like it is there. *first is the position of the one in the set. */
acefmm_status index_set_add(index_set *set, local_index position, local_index *first);

#endif
