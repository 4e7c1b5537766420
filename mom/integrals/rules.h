/* Everything that follows from the tolerance: which quadrature serves which pair of triangles. The radius of
   a triangle is the distance from its centroid to the farthest corner.

   The error margins of this folder (docs/tuning.md) trade time for accuracy. To fit one again, move it while
   test_integrals_products (whole products), test_integrals_pairs (single pairs; give it a count of random
   ones) and test_integrals_waves still pass: each prints its errors as fractions of the tolerance.
   bench_integrals_fill gives the time. A number called chosen is a judgement, which they only check. */
#ifndef INTEGRALS_RULES_H
#define INTEGRALS_RULES_H

#include "base/numbers.h"
#include "integrals/triangle_rule.h"

enum {
    TRIANGLE_RULES = 8,    /* from few points to many */
    MOST_RULE_NODES = 169, /* in the last of them */
    TIERS = 4,             /* of strictness, for ever smaller |k| radius */
    MOST_TERMS = 48,       /* of the series of g in powers of R; enough for MOST_SERIES_PHASE at 1e-8 */
    MOST_PIECE_NODES = 5,  /* half the longer logarithmic rule */
    SIDE_NODES = 8         /* along each side of a patch; chosen, and the square must fill whole vectors */
};

/* Cancellation in the series grows like exp(|k| R), and at this |k| R takes over four of the sixteen digits
   of double precision. Chosen. */
#define MOST_SERIES_PHASE 10.0

/* A wave counts as gone where loss has brought it this many times under the tolerance. Chosen. */
#define DECAY_MARGIN 10.0

/* A triangle rule: the weights of corners 1 and 2 in each node's place, then its own. */
typedef struct tabulated_rule {
    int count;
    float nodes_single[MOST_RULE_NODES][3];
    double nodes_double[MOST_RULE_NODES][3];
} tabulated_rule;

/* On [0, 1]. */
typedef struct line_rule {
    int count;
    double at[2 * MOST_PIECE_NODES], weights[2 * MOST_PIECE_NODES];
} line_rule;

/* What multiplies term n of face_terms in each sum. With c_n = (-jk / |k|)^n / (4 pi n!): */
typedef enum series_kind {
    SERIES_POTENTIAL, /* c_n */
    SERIES_MOMENT,    /* c_(n-2) / (n - 1) */
    SERIES_GRADIENT,  /* c_n */
    SERIES_RADIAL,    /* c_n (n - 1), which gives R dg/dR */
    SERIES_KINDS
} series_kind;

/* Sets 0 to 2 carry the factors of singular.h for polynomials of that degree; this one carries none. */
enum { PLAIN_SERIES = 3, SERIES_SETS };

/* Bits that say at which ends of a line the nodes crowd. */
enum { GRADED_START = 1, GRADED_END = 2, GRADINGS = 4 };

typedef struct pair_rules {
    double tolerance;

    /* A triangle may use a rule if its radius is under `nearness` times the distance from its
       centroid to the other triangle, and under `phase` / |k|. */
    tabulated_rule triangle_rules[TRIANGLE_RULES];
    double nearness[TIERS][TRIANGLE_RULES], phase[TRIANGLE_RULES];

    /* For pieces of edges: a Gauss rule, and one twice as long for a logarithm at 0. Other singular points
       must lie outside the ellipse about [-1, 1] with these squared half axes. */
    line_rule smooth, logarithmic;
    double ellipse[2];
    double piece_phase; /* |k| times the longest piece */

    line_rule graded[GRADINGS];
    double null_rules[2][SIDE_NODES]; /* times the weighted values: the last two Legendre coefficients */
    double patch_error; /* what they may add up to on a patch, relative to the own term of a triangle */
    double panel;       /* the width in asinh(l / R0) that graded[0] can integrate */

    double series_phase[MOST_TERMS / 2]; /* the greatest |k| R for 2 (i + 1) terms */
    float series_single[SERIES_SETS][2][MOST_TERMS][SERIES_KINDS]; /* real parts, then imaginary */
    double series_double[SERIES_SETS][2][MOST_TERMS][SERIES_KINDS];
} pair_rules;

acefmm_status pair_rules_create(double complex k, double tolerance, pair_rules *rules);

/* In the next three, `phase` is |k| times a radius or, for the series, times the greatest distance. */
int rules_tier(double phase);
int rules_terms(const pair_rules *rules, double phase);

/* The first triangle rule that serves, or TRIANGLE_RULES. */
int rules_choose(const pair_rules *rules, int tier, double nearness, double phase);

#endif
