#include "api/live_set.h"

#include <stddef.h>

static live_entry **link_to(live_set *set, const void *handle) {
    live_entry **link = &set->first;
    while (*link && (*link)->handle != handle) link = &(*link)->next;
    return link;
}

void live_set_add(live_set *set, const void *handle, live_entry *entry) {
#pragma omp critical(acefmm_live_set)
    {
        *entry = (live_entry){handle, set->first};
        set->first = entry;
    }
}

void live_set_remove(live_set *set, const void *handle) {
#pragma omp critical(acefmm_live_set)
    {
        live_entry **link = link_to(set, handle);
        if (*link) *link = (*link)->next;
    }
}

bool live_set_has(live_set *set, const void *handle) {
    bool has = false;
#pragma omp critical(acefmm_live_set)
    has = *link_to(set, handle) != NULL;
    return has;
}
