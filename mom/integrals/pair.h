/* A pair of triangles, seen from the test triangle: it lies in the plane z = 0, and its radius is the unit of
   length. A pair has nine entries, 3 i + j for the halves whose tips are test corner i and source corner j.
   An entry times the two signed scales over 4 is their part of Z.

   There are three ways to them: regular.h for triangles well apart, singular.h for those with a common
   corner, and near_singular.h, which is slower, for whatever those two cannot do. */
#ifndef INTEGRALS_PAIR_H
#define INTEGRALS_PAIR_H

#include "integrals/rules.h"
#include "integrals/triangle_set.h"

enum { PAIR_ENTRIES = 9 };

typedef struct test_triangle {
    const pair_rules *rules;
    double world[3][3];                   /* its corners as given */
    double centre[3], axes[3][3], radius; /* of the frame */
    double corners[3][2], area;           /* anticlockwise about the centre */
    double complex k;
    double phase; /* |k| */
    int tier;

    /* What multiplies f.A, the mean of g, f.(z^ x curl A) negated, f.curl A, and f.f in an entry. */
    double complex current_weight, charge_weight, rotated_weight, curl_weight, identity_weight;
    bool needs_curl;
    precision precision; /* the least that its rows may be computed in */
} test_triangle;

/* A source triangle that is near, with what decides how to integrate it. */
typedef struct near_source {
    double corners[3][3];
    double radius, area;
    double diameter; /* the greatest distance between points of the two */
    int twins[3];    /* the test corner that each corner coincides with, or -1 */
    int shared;      /* how many do */
} near_source;

test_triangle test_triangle_of(const pair_rules *rules, double complex k, precision stored,
                               const triangle_set *set, int triangle);
near_source near_source_of(const test_triangle *test, const triangle_set *set, int triangle);

/* Finds the precision in which potentials.h meets the tolerance anywhere on the pair, if there is one. */
bool pair_series_precision(const test_triangle *test, const near_source *source, precision *enough);

/* For a triangle with itself: makes the entries, SET_STRIDE apart, symmetric and adds the term f.f / 2 of M.
 */
void pair_complete_self(const test_triangle *test, double complex *entries);

#endif
