/* Clouds of points for the tests of the tree and the engine. Any rank can make any point from its number. */
#ifndef TESTS_ENGINE_CLOUD_H
#define TESTS_ENGINE_CLOUD_H

#include "base/team.h"
#include "tree/layout.h"

typedef enum cloud_shape {
    CUBE,
    SPHERE,
    NESTED, /* ever denser toward the centre, over twelve octaves */
    TWO_CLUSTERS,
    ONE_PLACE
} cloud_shape;

typedef struct cloud {
    cloud_shape shape;
    int count;
    double size;
    bool mixed_roles, with_radii;
} cloud;

typedef struct point {
    double at[3], radius;
    double complex strength;
    uint8_t role;
} point;

point cloud_point(const cloud *c, int number);

/* This rank's share, in `owner`. Rank 0 gets nothing, unless it is alone. */
element_set cloud_share(const team *t, const cloud *c, pool *owner, point **mine);

/* The number of a rank's point. */
static inline int cloud_number(const team *t, int rank, int index) {
    return t->size == 1 ? index : index * (t->size - 1) + rank - 1;
}

#endif
