/* Spherical Bessel functions of complex argument, for degrees 0 to `degree`. */
#ifndef MLFMA_BESSEL_H
#define MLFMA_BESSEL_H

#include "base/numbers.h"

void spherical_bessel(int degree, double complex z, double complex *j);

/* The outgoing kind for exp(+jwt), which is exp(-jz) times a polynomial in 1/z. */
void spherical_hankel(int degree, double complex z, double complex *h);

#endif
