#include "kernels/green.h"

#include "kernels/radial.h"

static void helmholtz_evaluate(const green *kernel, size_t count, const double *r, double complex *values) {
    radial_values(&(radial){.kind = ACEFMM_KERNEL_HELMHOLTZ, .k = kernel->k}, 0, count, r, values);
}

green green_helmholtz(double complex k) {
    return (green){.evaluate = helmholtz_evaluate, .is_wave = true, .k = k};
}
