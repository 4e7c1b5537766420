/* Functions and vectors for the tests of this folder. */
#ifndef TESTS_INTEGRALS_BODIES_H
#define TESTS_INTEGRALS_BODIES_H

#include "integrals/function.h"
#include "support/shapes.h"

/* The mesh's unknowns, all with the same weights, in the mesh's pool. */
function_list functions_of(const mesh *m, test_weights weights);

/* Varies the scales and the weights of the halves, reverses some windings and removes some halves. */
void make_odd(function_list list);

/* Moves each node by up to `distance` along each axis. */
void mesh_shake(mesh *m, double distance);

/* The unknowns of a smooth current: the part of p exp(-jk d.r) that crosses the middle of each edge. */
void smooth_current(function_list list, double k, double complex *x);

/* The whole matrix, in `owner`. */
double complex *matrix_of(pool *owner, function_list list, double complex k, double tolerance);

#endif
