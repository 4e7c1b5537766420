/* A radial kernel K(r), as the engine sees it. */
#ifndef KERNELS_GREEN_H
#define KERNELS_GREEN_H

#include "base/numbers.h"

typedef struct green green;

struct green {
    /* values[i] = K(r[i]) for r[i] > 0, to double precision. Called from one thread. */
    void (*evaluate)(const green *kernel, size_t count, const double *r, double complex *values);
    bool is_wave; /* K = exp(-jkr) / (4 pi r), so plane waves apply and data are complex; else K is real */
    double complex k; /* Im k <= 0; Re k has either sign */
    const void *context;
};

green green_helmholtz(double complex k);

#endif
