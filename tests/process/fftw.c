/* A host's own use of FFTW, fftw_cleanup included, leaves the library's plans alone. */
#include "acefmm/sum.h"

#include <complex.h>
#include <fftw3.h>
#include <malloc.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 32, POINTS = SIDE * SIDE };

static bool is_right(acefmm_sum *sum, double k, double points[][3]) {
    double complex charges[POINTS], values[POINTS];
    double error = 0, norm = 0;
    for (int i = 0; i < POINTS; i++) charges[i] = 4 * M_PI;
    if (acefmm_sum_apply(sum, charges, values) != ACEFMM_SUCCESS) return false;
    for (int i = 0; i < POINTS; i++) {
        double complex exact = 0;
        for (int j = 0; j < POINTS; j++) {
            const double r = hypot(points[i][0] - points[j][0], points[i][1] - points[j][1]);
            if (j != i) exact += cexp(-I * k * r) / r;
        }
        error = hypot(error, cabs(values[i] - exact));
        norm = hypot(norm, cabs(exact));
    }
    return error <= 1e-3 * norm;
}

int main(void) {
    /* Boxes of tens of wavelengths, in double precision, are filtered by FFTs. */
    const double k = 44;
    const acefmm_kernel kernel = acefmm_helmholtz(k);
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    options.precision = ACEFMM_PRECISION_DOUBLE;
    options.leaf_size = 1;
    options.threads = 1;
    double points[POINTS][3] = {{0}};
    for (int i = 0; i < POINTS; i++) {
        const div_t place = div(i, SIDE);
        points[i][0] = place.quot;
        points[i][1] = place.rem;
    }
    acefmm_sum *sum = NULL;
    bool passed = acefmm_sum_create(&sum, &kernel, POINTS, points[0], 0, NULL, &options, ACEFMM_COMM_NONE) ==
                  ACEFMM_SUCCESS;
    (void)mallopt(M_PERTURB, 0x55); /* spoils what is freed */
    fftw_cleanup();
    fftwf_cleanup();
    passed = passed && is_right(sum, k, points);
    acefmm_sum_destroy(&sum);
    if (!passed) (void)fprintf(stderr, "the sum is wrong or has failed: %s\n", acefmm_error_message());
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
