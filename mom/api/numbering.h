/* Counts distinct 64-bit numbers in the order that they come, and finds them again. A zeroed one is empty. */
#ifndef API_NUMBERING_H
#define API_NUMBERING_H

#include "base/numbers.h"
#include "base/pool.h"

typedef struct numbering {
    global_index *numbers; /* by position */
    local_index count;
    local_index *table; /* open addressing: a position plus one, or zero */
    size_t size;        /* a power of two, at least twice the count */
} numbering;

/* Gives the position of `number`, which is the count so far if it is new. */
acefmm_status numbering_add(pool *owner, numbering *n, global_index number, local_index *position);

/* The position of `number`, or -1. */
local_index numbering_find(const numbering *n, global_index number);

void numbering_clear(numbering *n);

#endif
