/* Disjoint sets of the numbers from 0, as a forest in which each member points to a smaller one. */
#ifndef MESH_DISJOINT_SETS_H
#define MESH_DISJOINT_SETS_H

#include "base/numbers.h"
#include "base/pool.h"

static inline acefmm_status sets_create(pool *owner, local_index count, local_index **parent) {
    TRY(NEW(owner, *parent, count));
    for (local_index i = 0; i < count; i++) (*parent)[i] = i;
    return ACEFMM_SUCCESS;
}

/* A set is known by its smallest member. */
static inline local_index set_of(local_index *parent, local_index member) {
    for (; parent[member] != member; member = parent[member]) parent[member] = parent[parent[member]];
    return member;
}

static inline void sets_join(local_index *parent, local_index a, local_index b) {
    a = set_of(parent, a);
    b = set_of(parent, b);
    parent[MAX(a, b)] = MIN(a, b);
}

#endif
