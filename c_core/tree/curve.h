/* The elements of all ranks in Morton order, each rank holding one stretch. */
#ifndef TREE_CURVE_H
#define TREE_CURVE_H

#include "tree/cube.h"
#include "tree/morton.h"

typedef struct curve_element {
    morton key;
    address origin;    /* in the callers' arrays */
    uint8_t within[3]; /* position in its deepest box, in 256ths of the edge */
    uint8_t radius;    /* in the same unit, rounded up */
    uint8_t role;
    uint8_t floor; /* boxes above this level must be split, for the 2:1 balance */
} curve_element;

typedef struct curve {
    team *team;
    pool memory;
    cube root;
    curve_element *elements;
    local_index count;
    global_index *offsets; /* rank r holds the numbers offsets[r] .. offsets[r + 1] - 1 */
    global_index total, sources, targets;
    local_index *sources_before,
        *targets_before; /* running counts over the own elements, count + 1 of each */
} curve;

/* A stretch of the curve. */
typedef struct span {
    global_index first, count;
} span;

/* Collective. An element goes no deeper than boxes that are `1 / protrusion` times its radius. Ranks get
   about equal counts. The caller releases c->memory, also after a failure. */
acefmm_status curve_create(team *t, const element_set *elements, const cube *root, double protrusion,
                           curve *c);

/* Collective. Moves the elements so that rank r holds the keys from splitters[r - 1] up to splitters[r]. */
acefmm_status curve_split(curve *c, const morton *splitters);

/* Collective. The number of occupied boxes at each level, and of the elements that may go that deep. */
acefmm_status curve_census(const curve *c, double boxes[MAX_DEPTH + 1], double elements[MAX_DEPTH + 1]);

/* The rank that holds element `number`. Walk the holders of a span with
   `for (int r = curve_rank_of(c, s.first); r >= 0; r = curve_next_holder(c, s, r))`. */
int curve_rank_of(const curve *c, global_index number);
int curve_next_holder(const curve *c, span s, int rank);

/* The part of a span that `rank` holds, counted from the start of that rank's stretch. */
static inline span curve_part(const curve *c, span s, int rank) {
    const global_index first = MAX(s.first, c->offsets[rank]),
                       end = MIN(s.first + s.count, c->offsets[rank + 1]);
    return (span){first - c->offsets[rank], MAX(0, end - first)};
}

static inline span curve_own_part(const curve *c, span s) {
    return curve_part(c, s, c->team->rank);
}

/* Stable. `spare` has room for `count` elements. */
void curve_sort(curve_element *elements, curve_element *spare, size_t count);

#endif
