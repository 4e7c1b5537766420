#include "kernels/green.h"

static void helmholtz_evaluate(const green *kernel, size_t count, const double *r, double complex *values) {
    for (size_t i = 0; i < count; i++) values[i] = cexp(CMPLX(0, -r[i]) * kernel->k) / (4 * PI * r[i]);
}

green green_helmholtz(double complex k) {
    return (green){.evaluate = helmholtz_evaluate, .is_wave = true, .k = k};
}
