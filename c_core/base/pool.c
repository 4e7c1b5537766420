#include "base/pool.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* A cache line, and glibc's first threshold for mapping an array, which it would otherwise raise as arrays
   are freed. A mapped array goes back to the system at once. */
enum { ALIGNMENT = 64, MAPPED_BYTES = 1 << 17 };

/* Lies just before the array that it describes. */
typedef struct pool_block {
    struct pool_block *older, *newer;
    void *start;
    size_t bytes;
    void (*finish)(void *array);
} pool_block;

static atomic_size_t in_use, peak, spare;
static atomic_long failure_countdown;
static _Thread_local memory_meter *innermost_meter;

/* Large arrays are mapped, so that they go back to the system when freed and can sit in huge pages. */
static bool is_mapped(size_t bytes) {
#ifdef ACEFMM_SANITIZE
    (void)bytes;
    return false;
#else
    return bytes >= MAPPED_BYTES;
#endif
}

static void *map(size_t bytes) {
    void *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return start == MAP_FAILED ? NULL : start;
}

static bool is_allowed(size_t bytes) {
    if (innermost_meter && (double)(memory_in_use() + bytes) > innermost_meter->ceiling) return false;
    const size_t with_spare = bytes + atomic_load(&spare);
    if (with_spare == bytes || !is_mapped(bytes)) return true;
    void *trial = map(with_spare);
    return trial && munmap(trial, with_spare) == 0;
}

static void meters_add(double bytes) {
    for (memory_meter *m = innermost_meter; m; m = m->outer) {
        m->bytes += bytes;
        if (m->bytes > m->peak) m->peak = m->bytes;
    }
}

static void *system_take(size_t bytes) {
    if (atomic_load(&failure_countdown) > 0 && atomic_fetch_sub(&failure_countdown, 1) == 1) return NULL;
    if (!is_allowed(bytes)) return NULL;
    if (!is_mapped(bytes)) return calloc(1, bytes);
    void *start = map(bytes);
    if (!start) return NULL;
#ifdef MADV_HUGEPAGE
    (void)madvise(start, bytes, MADV_HUGEPAGE);
#endif
    return start;
}

static void count_taken(size_t bytes) {
    meters_add((double)bytes);
    const size_t now = atomic_fetch_add(&in_use, bytes) + bytes;
    size_t known = atomic_load(&peak);
    while (known < now && !atomic_compare_exchange_weak(&peak, &known, now)) continue;
}

static void block_free(pool_block *block) {
    if (block->finish) block->finish(block + 1);
    const size_t bytes = block->bytes;
    atomic_fetch_sub(&in_use, bytes);
    meters_add(-(double)bytes);
    if (is_mapped(bytes))
        (void)munmap(block->start, bytes);
    else
        free(block->start);
}

void *pool_take(pool *owner, size_t count, size_t item_bytes) {
    const bool overflows = item_bytes > 0 && count > SIZE_MAX / 2 / item_bytes;
    const size_t bytes = count * item_bytes + sizeof(pool_block) + ALIGNMENT;
    char *start = overflows ? NULL : system_take(bytes);
    if (!start) {
        message_set("out of memory: %.3g GB more were needed, with %.3g GB in use on this rank",
                    1e-9 * (double)count * (double)item_bytes, 1e-9 * (double)memory_in_use());
        return NULL;
    }
    char *array = start + sizeof(pool_block);
    array += (ALIGNMENT - (uintptr_t)array % ALIGNMENT) % ALIGNMENT;
    pool_block *block = (pool_block *)array - 1;
    *block = (pool_block){.older = owner->newest, .start = start, .bytes = bytes};
    if (owner->newest) owner->newest->newer = block;
    owner->newest = block;
    count_taken(bytes);
    return array;
}

acefmm_status pool_grow(pool *owner, void *array_address, size_t *capacity, size_t count, size_t item_bytes) {
    void *old = NULL;
    memcpy(&old, array_address, sizeof old);
    if (old && count <= *capacity) return ACEFMM_SUCCESS;
    const size_t room = count > 2 * *capacity ? count : 2 * *capacity;
    void *array = NULL;
    TRY(NEW_BYTES(owner, array, room, item_bytes));
    if (old) memcpy(array, old, *capacity * item_bytes);
    pool_drop(owner, old);
    memcpy(array_address, &array, sizeof array);
    *capacity = room;
    return ACEFMM_SUCCESS;
}

void pool_on_free(void *array, void (*finish)(void *array)) {
    ((pool_block *)array - 1)->finish = finish;
}

void pool_drop(pool *owner, const void *array) {
    if (!array) return;
    pool_block *block = (pool_block *)array - 1;
    if (block->older) block->older->newer = block->newer;
    if (block->newer)
        block->newer->older = block->older;
    else
        owner->newest = block->older;
    block_free(block);
}

void pool_rewind(pool *owner, const void *array) {
    pool_block *kept = (pool_block *)array - 1, *newer = kept->newer;
    if (!newer) return;
    newer->older = kept->newer = NULL;
    pool later = *owner;
    owner->newest = kept;
    pool_release(&later);
}

void pool_release(pool *owner) {
    pool_block *block = owner->newest;
    owner->newest = NULL;
    while (block) {
        pool_block *older = block->older;
        block_free(block);
        block = older;
    }
}

size_t pool_bytes(const pool *owner) {
    size_t bytes = 0;
    for (const pool_block *block = owner->newest; block; block = block->older) bytes += block->bytes;
    return bytes;
}

size_t memory_in_use(void) {
    return atomic_load(&in_use);
}

size_t memory_peak(void) {
    return atomic_load(&peak);
}

void memory_meter_start(memory_meter *meter, double ceiling) {
    const memory_meter *outer = innermost_meter;
    *meter = (memory_meter){.ceiling = outer && outer->ceiling < ceiling ? outer->ceiling : ceiling,
                            .outer = innermost_meter};
    innermost_meter = meter;
}

void memory_meter_stop(memory_meter *meter) {
    innermost_meter = meter->outer;
}

void memory_keep_spare(size_t bytes) {
    atomic_store(&spare, bytes);
}

long memory_fail_after(long countdown) {
    return atomic_exchange(&failure_countdown, countdown);
}
