/* Near-singular integrals, for any pair of triangles: facing across a thin gap, of very different sizes, or
   large against the skin depth.

   The source's fields are found without quadrature error, and are smooth but for the shadows of its edges.
   The test triangle is cut along those, and the patches are halved until their Gauss rules have converged. */
#ifndef INTEGRALS_NEAR_SINGULAR_H
#define INTEGRALS_NEAR_SINGULAR_H

#include "integrals/pair.h"

/* The bilinear image of the unit square; corners[u][v] may coincide. */
typedef struct patch {
    double corners[2][2][2];
    int gradings[2]; /* along u and along v */
} patch;

/* Four cuts make at most 11 polygons, of up to three patches each. */
enum { MOST_PATCHES = 33 };

/* Covers the test triangle, and returns the number of patches. */
int near_singular_patches(const test_triangle *test, const near_source *source, patch patches[MOST_PATCHES]);

/* Of a ball that holds a patch: its radius, and the distances from its centre to the source. */
typedef struct patch_extent {
    double radius, to_centre, to_nearest_corner;
} patch_extent;

patch_extent patch_extent_of(const patch *p, const near_source *source);

/* A tiny source or a thin skin could hide between the nodes. Returns the direction, 0 for u and 1 for v, in
   which the patch must then be halved whatever its nodes would show, or else -1. */
int patch_too_coarse(const patch *p, patch_extent extent, const test_triangle *test,
                     const near_source *source);

/* Cuts across direction `way`, nearer to an end that alone is graded, and leaves the first part in `whole`.
 */
void patch_halve(patch *whole, int way, patch *rest);

typedef struct near_singular_loops {
    /* Adds the pair's entries to `entries`, SET_STRIDE apart. Returns false if they had not converged when
     * the halvings ran out. */
    bool (*integrate)(const test_triangle *test, const near_source *source, double complex *entries);
} near_singular_loops;

SIMD_DECLARE(near_singular_loops);

#endif
