/* Seeded point sets of unit extent. */
#ifndef SUM_CLOUDS_H
#define SUM_CLOUDS_H

#include "base/numbers.h"

typedef enum cloud {
    CLOUD_SPHERE, /* a Fibonacci lattice */
    CLOUD_CUBE,
    CLOUD_PLATE,
    CLOUD_ROD,        /* 1000 times as long as thick */
    CLOUD_CLUSTER,    /* six decades of density */
    CLOUD_DEEP,       /* as many points in each of 25 halvings of the radius */
    CLOUD_PAIR,       /* two clusters, 100 times their size apart */
    CLOUD_LATTICE,    /* 2^m + 1 points an edge, so that many lie on the faces of boxes */
    CLOUD_DUPLICATES, /* a cube in which each point comes five times */
    CLOUD_TWINS,      /* a cube of pairs that are 1e-9 apart */
    CLOUD_ONE_PLACE,  /* all coincident */
    CLOUD_FLAT_BOX,   /* those of the thesis's figure 3.4 */
    CLOUD_CONE_SPHERE,
    CLOUD_COUNT
} cloud;

extern const char *const CLOUD_NAMES[CLOUD_COUNT];

/* Fills (count, 3) coordinates, `size` across. */
void cloud_fill(cloud shape, double size, uint64_t seed, size_t count, double *points);

#endif
