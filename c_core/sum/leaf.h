/* P2M and L2P, between points and the Cartesian expansions of ace/moments.h. The loops over points know only
   plain moments and plain polynomials; derivatives act on the coefficients. */
#ifndef SUM_LEAF_H
#define SUM_LEAF_H

#include "ace/moments.h"
#include "engine/engine.h"
#include "sum/form.h"
#include "sum/points.h"

/* The terms lie on lines along each axis. A line is named by the two other exponents (b, c), in the order of
   b + c and then c. */
enum { MOST_LINES = (MAX_ORDER + 1) * (MAX_ORDER + 2) / 2 };

typedef struct leaf_tables {
    uint16_t terms[3][MOST_LINES][MAX_ORDER + 1];    /* (axis, line, exponent) */
    double norms[MAX_ORDER + 2];                     /* sqrt(2 n + 1) */
    double rise[MAX_ORDER + 1], fall[MAX_ORDER + 1]; /* q_n = rise_n t q_(n-1) - fall_n q_(n-2) */
} leaf_tables;

typedef struct leaf_job {
    const leaf_tables *tables;
    form form;
    far_form far;
    int components; /* in the engine's layout */
    int vectors;
    point_rows points;
} leaf_job;

/* The scratch holds leaf_scratch_rows of the leaf's stride. Both functions add. */
typedef struct leaf_loops {
    void (*p2m)(const leaf_job *job, const leaf *g, void *moments, void *scratch);
    void (*l2p)(const leaf_job *job, const leaf *g, const void *locals, double *outputs, void *scratch);
} leaf_loops;

SIMD_DECLARE(leaf_loops);

static inline size_t leaf_scratch_rows(form f, int vectors) {
    return 1 + MAX(form_input_rows(f, vectors), form_output_rows(f, vectors));
}

#endif
