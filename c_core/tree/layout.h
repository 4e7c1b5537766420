/* What the tree tells its users: who owns which element, and which pairs are near. */
#ifndef TREE_LAYOUT_H
#define TREE_LAYOUT_H

#include "base/route.h"

enum { ROLE_SOURCE = 1, ROLE_TARGET = 2, ROLE_BOTH = 3 };

/* One rank's share of the points or basis functions, in any order. */
typedef struct element_set {
    local_index count;
    const double *centres; /* (count, 3), finite */
    const double *radii;   /* of a ball about the centre that holds the element; null for points */
    const uint8_t *roles;  /* null if all are ROLE_BOTH */
} element_set;

/* A run of elements in tree order: all those of a leaf, or those too large to go below an inner box. Within
   it come pure sources, then elements that are both, then pure targets. */
typedef struct cell {
    local_index first, count;
    local_index sources;    /* the first so many */
    local_index targets;    /* the last so many */
    double centre[3], size; /* of its box */
} cell;

/* Each rank owns a stretch of the Morton curve, in whole cells. Elements that tie keep the order of the
   callers' ranks and arrays. Every pair of a source and a target is in the near lists, or in the far product,
   or too weak to matter; if all elements are ROLE_BOTH, the near relation is symmetric. */
typedef struct layout {
    global_index total;  /* elements on all ranks */
    global_index offset; /* on lower ranks: own element i is number offset + i along the curve */
    local_index owned;   /* elements 0 .. owned - 1 */
    local_index ghosts;  /* copies of other ranks' elements, numbered from `owned` on */
    route *from_caller;  /* items: the caller's elements; slots: the owned ones */
    route *to_ghosts;    /* items: the owned elements; slots: the ghosts, from 0 */

    local_index owned_cells, ghost_cells;
    const cell *cells; /* the owned, then the ghosts, each along the curve */
    const size_t
        *near_first; /* owned cell c takes the sources of near[near_first[c] .. near_first[c + 1] - 1] */
    const local_index *near; /* ascending cell numbers, c itself among them if it has sources and targets */
} layout;

/* Of a source and an own target. */
static inline double layout_near_pairs(const layout *l) {
    double pairs = 0;
    for (local_index c = 0; c < l->owned_cells; c++)
        for (size_t i = l->near_first[c]; i < l->near_first[c + 1]; i++)
            pairs += (double)l->cells[c].targets * l->cells[l->near[i]].sources;
    return pairs;
}

#endif
