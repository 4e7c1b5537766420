/* The handles of one kind that this process has created and not destroyed, so that a copy of a destroyed
   handle is refused and not followed. Any thread may call these. */
#ifndef API_LIVE_SET_H
#define API_LIVE_SET_H

#include <stdbool.h>

/* It lies in the handle, so adding one cannot fail. */
typedef struct live_entry {
    const void *handle;
    struct live_entry *next;
} live_entry;

/* A zeroed one is empty. */
typedef struct live_set {
    live_entry *first;
} live_set;

void live_set_add(live_set *set, const void *handle, live_entry *entry);

void live_set_remove(live_set *set, const void *handle);

/* Only compares `handle`, which may be null or dangle. */
bool live_set_has(live_set *set, const void *handle);

#endif
