/* Spherical Bessel functions of complex argument, for degrees 0 to `degree`. */
#ifndef KERNELS_BESSEL_H
#define KERNELS_BESSEL_H

#include "base/numbers.h"

void spherical_bessel(int degree, double complex z, double complex *j);

/* The outgoing kind for exp(+jwt), which is exp(-jz) times a polynomial in 1/z. */
void spherical_hankel(int degree, double complex z, double complex *h);

/* Where the series of a wave across z radians may end: the last degree n, up to `highest`, before
   sqrt(2n + 1) j_n(z), magnified by so many derivatives, falls under `small`. */
int bessel_last_degree(double z, int derivatives, double small, int highest);

#endif
