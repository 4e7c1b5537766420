#include "api/numbering.h"

#include <string.h>

static local_index *place_of(const numbering *n, global_index number) {
    size_t at = hash64((uint64_t)number) & (n->size - 1);
    while (n->table[at] && n->numbers[n->table[at] - 1] != number) at = (at + 1) & (n->size - 1);
    return &n->table[at];
}

static acefmm_status enlarge(pool *owner, numbering *n) {
    enum { FIRST_SIZE = 64 }; /* any power of two will do */
    numbering larger = {.count = n->count, .size = MAX(2 * n->size, FIRST_SIZE)};
    TRY(NEW(owner, larger.numbers, larger.size / 2));
    TRY(NEW(owner, larger.table, larger.size));
    for (local_index i = 0; i < n->count; i++) {
        larger.numbers[i] = n->numbers[i];
        *place_of(&larger, n->numbers[i]) = i + 1;
    }
    pool_drop(owner, n->numbers);
    pool_drop(owner, n->table);
    *n = larger;
    return ACEFMM_SUCCESS;
}

acefmm_status numbering_add(pool *owner, numbering *n, global_index number, local_index *position) {
    if (2 * (size_t)n->count >= n->size) TRY(enlarge(owner, n));
    local_index *place = place_of(n, number);
    if (!*place) {
        n->numbers[n->count] = number;
        *place = ++n->count;
    }
    *position = *place - 1;
    return ACEFMM_SUCCESS;
}

local_index numbering_find(const numbering *n, global_index number) {
    return n->size ? *place_of(n, number) - 1 : -1;
}

void numbering_clear(numbering *n) {
    if (n->size) memset(n->table, 0, n->size * sizeof *n->table);
    n->count = 0;
}
