/* Gauss-Legendre quadrature. */
#ifndef BASE_GAUSS_H
#define BASE_GAUSS_H

/* The rule of `count` points on [-1, 1], nodes ascending. */
void gauss_legendre(int count, double *nodes, double *weights);

#endif
