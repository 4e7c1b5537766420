/* Finds the pairs of triangles that may touch, in a time that grows with their number however they are graded
   or stretched. */
#ifndef MESH_REPAIR_PAIR_SEARCH_H
#define MESH_REPAIR_PAIR_SEARCH_H

#include "mesh/mesh.h"

enum { NO_CHART = -1 };

typedef struct search_item {
    local_index triangle;
    local_index chart; /* triangles of one chart are known not to touch; or NO_CHART */
    float reach;       /* two are visited if they come within the sum of theirs */
} search_item;

typedef acefmm_status pair_visitor(void *context, local_index a, local_index b);

typedef struct pair_search {
    const mesh *m;
    search_item *items; /* are reordered */
    local_index count;
    pair_visitor *visit; /* also gets some pairs that are further apart; it must not change the mesh */
    void *context;
    int64_t *steps_left; /* falls by one for each pair of boxes or triangles; below zero the search stops */
} pair_search;

acefmm_status search_pairs(const pair_search *search);

#endif
