/* Seeded changes of a problem that must not change its answer. */
#ifndef TESTS_PROPERTIES_MOTION_H
#define TESTS_PROPERTIES_MOTION_H

#include "support/check.h"

typedef struct motion {
    double angle, scale, shift; /* about a random axis, and then along it */
} motion;

static inline double *moved_points(pool *owner, motion m, uint64_t seed, size_t count, const double *points) {
    double axis[3], *moved = NULL;
    for (int i = 0; i < 3; i++) axis[i] = random_uniform(&seed) - 0.5;
    const double length = norm3(axis);
    for (int i = 0; i < 3; i++) axis[i] /= length;
    REQUIRE(NEW(owner, moved, 3 * count));
    for (size_t n = 0; n < count; n++) {
        const double *p = points + 3 * n, along = (1 - cos(m.angle)) * dot3(axis, p) + m.shift;
        double across[3];
        cross3(axis, p, across);
        for (int i = 0; i < 3; i++)
            moved[3 * n + i] = m.scale * (cos(m.angle) * p[i] + sin(m.angle) * across[i] + along * axis[i]);
    }
    return moved;
}

static inline int *permutation(pool *owner, uint64_t seed, int count) {
    int *places = NULL;
    REQUIRE(NEW(owner, places, count));
    for (int i = 0; i < count; i++) {
        const int other = (int)(random_uniform(&seed) * (i + 1));
        places[i] = places[other];
        places[other] = i;
    }
    return places;
}

#endif
