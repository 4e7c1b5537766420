/* Quadrature on a triangle. */
#ifndef INTEGRALS_TRIANGLE_RULE_H
#define INTEGRALS_TRIANGLE_RULE_H

#include "base/pool.h"

typedef struct triangle_node {
    double at[3]; /* barycentric, all positive */
    double weight;
} triangle_node;

/* The weights are positive and add up to one. */
typedef struct triangle_rule {
    int degree, count;
    const triangle_node *nodes;
} triangle_rule;

/* A rule that is exact for polynomials of at least `degree`. Degrees 1, 2, 4, 5, 6, 8, 9, 10 and 12 take 1,
   3, 6, 7, 12, 16, 19, 25 and 33 points and do not depend on the order of the corners; higher ones take
   ((degree + 3) / 2)^2. */
acefmm_status triangle_rule_create(pool *owner, int degree, triangle_rule *rule);

/* The degree that integrates a linear function times exp(-jk d.r) to `tolerance`, where `phase` is |k| times
   the triangle's longest edge. */
int triangle_degree_for_wave(double phase, double tolerance);

#endif
