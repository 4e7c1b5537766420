/* Memory. Every array belongs to a pool, and releasing the pool frees them all, so that a function can leave
   through TRY at any point. A zeroed pool is empty. One thread at a time may change a pool. */
#ifndef BASE_POOL_H
#define BASE_POOL_H

#include "base/status.h"

typedef struct pool {
    struct pool_block *newest;
} pool;

/* A pool that is released when it goes out of scope. */
#define SCRATCH(name) __attribute__((cleanup(pool_release))) pool name = {0}

/* Points `array` at `count` zeroed items on a 64-byte boundary, never null, and yields a status. */
#define NEW(owner, array, count) NEW_BYTES(owner, array, count, sizeof(__typeof__(*(array))))
#define NEW_BYTES(owner, array, count, item_bytes)                                                           \
    (((array) = pool_take(owner, (size_t)(count), item_bytes)) ? ACEFMM_SUCCESS : ACEFMM_ERROR_MEMORY)

/* Makes room for `count` items in an `array` (null at first) that has room for the size_t `capacity`. */
#define GROW(owner, array, capacity, count)                                                                  \
    pool_grow(owner, &(array), &(capacity), (size_t)(count), sizeof(__typeof__(*(array))))

void *pool_take(pool *owner, size_t count, size_t item_bytes);
acefmm_status pool_grow(pool *owner, void *array_address, size_t *capacity, size_t count, size_t item_bytes);

/* Has `finish` called on an array just before it is freed. */
void pool_on_free(void *array, void (*finish)(void *array));

/* Frees one array of the pool early; null is ignored. */
void pool_drop(pool *owner, const void *array);

/* Frees every array that the pool took after this one. */
void pool_rewind(pool *owner, const void *array);

/* The pool may itself lie in one of its arrays. */
void pool_release(pool *owner);

size_t pool_bytes(const pool *owner);

/* Bytes in all pools of this process: now, and at most so far. */
size_t memory_in_use(void);
size_t memory_peak(void);

/* The bytes that this thread has taken less those that it has freed, since the meter started. */
typedef struct memory_meter {
    double bytes, peak;
    double ceiling; /* the thread is refused an array that would take memory_in_use past this */
    struct memory_meter *outer;
} memory_meter;

/* A meter that runs until it goes out of scope. Meters may nest. */
#define METER(name, ceiling)                                                                                 \
    __attribute__((cleanup(memory_meter_stop))) memory_meter name;                                           \
    memory_meter_start(&(name), ceiling)

void memory_meter_start(memory_meter *meter, double ceiling);
void memory_meter_stop(memory_meter *meter);

/* From now on a large array is refused unless it leaves so many bytes of address space. */
void memory_keep_spare(size_t bytes);

/* What a part of a solve will take beyond the arrays that it has so far, counted from its plan. */
typedef struct part_bytes {
    double to_come; /* and to last */
    double set_up;  /* only while it is filled */
    double
        steady; /* the bulk of all that lasts, old or new, in a count that does not depend on the threads */
} part_bytes;

/* For fault tests: the allocation `countdown` from now fails (1 is the next, 0 none). Returns what was left
   of the previous countdown. */
long memory_fail_after(long countdown);

#endif
