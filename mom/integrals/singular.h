/* Singular integrals: pairs of triangles with a common corner, which covers those with a common edge and a
   triangle with itself.

   Measured from that corner, each term of the series of g times each monomial of the two functions is
   homogeneous, of some degree d. By Euler's identity its mean over the pair is then 2 / (4 + d) times the sum
   of two means: over the test triangle's opposite edge and the source, and over the source's opposite edge
   and the test triangle. The inner means have closed forms, so only two line integrals are left to
   quadrature. Their singular points are known, and the edges are cut into pieces that keep clear of them. */
#ifndef INTEGRALS_SINGULAR_H
#define INTEGRALS_SINGULAR_H

#include "integrals/pair.h"

typedef enum edge_owner { TEST_EDGE, SOURCE_EDGE } edge_owner;

/* Pieces of edges, one to a lane. Positions are measured from the common corner. */
typedef struct piece_batch {
    double test[3][2][MOST_LANES], source[3][3][MOST_LANES];
    double nodes[MOST_PIECE_NODES][4][MOST_LANES]; /* position and weight */
    double terms[MOST_LANES];
    double complex *entries[MOST_LANES]; /* to add to, SET_STRIDE apart */
    int count, most_terms;
} piece_batch;

typedef struct singular_loops {
    int lanes;
    void (*integrate[2])(const test_triangle *test, const piece_batch *batch); /* by edge_owner */
} singular_loops;

SIMD_DECLARE(singular_loops);

/* The pieces of one test triangle that wait for a full vector. */
typedef struct singular_queue {
    const singular_loops *loops[2]; /* by precision */
    piece_batch batches[2][2];      /* by precision and edge_owner */
} singular_queue;

/* Whether the triangles have a common corner, and do not pass through each other. */
bool singular_applies(const test_triangle *test, const near_source *source);

/* Will have added the pair's entries to `entries`, SET_STRIDE apart, once the queue has been flushed. For a
   triangle with itself only their symmetric part is right, since one line integral is the transpose of the
   other. */
void singular_add(singular_queue *queue, const test_triangle *test, const near_source *source, precision p,
                  double complex *entries);
void singular_flush(singular_queue *queue, const test_triangle *test);

#endif
