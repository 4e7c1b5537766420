#include "reference.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

void expect(bool holds, const char *what, const char *file, int line) {
    if (holds) return;
    (void)fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    _Exit(EXIT_FAILURE); /* MPI_Finalize would wait for the other ranks */
}

bool is_close(int count, const double complex *got, const double complex *exact, double bound) {
    double distance = 0, norm = 0;
    for (int i = 0; i < count; i++) {
        distance += pow(cabs(got[i] - exact[i]), 2);
        norm += pow(cabs(exact[i]), 2);
    }
    if (isfinite(norm) && distance <= bound * bound * norm) return true;
    (void)fprintf(stderr, "a relative error of %.2g, above %.2g\n", sqrt(distance / norm), bound);
    return false;
}

void noise(int count, double *numbers) {
    static uint64_t state = 1;
    for (int i = 0; i < count; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        numbers[i] = ldexp((double)(state >> 11), -52) - 1;
    }
}
