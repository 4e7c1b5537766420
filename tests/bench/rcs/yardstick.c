/* Prints the least CPU time, in seconds, of three runs of a fixed scalar loop: 2e7 square roots, divisions
   and sine-cosine pairs. It carries times measured on another machine over to this one. */
#include <math.h>
#include <stdio.h>
#include <time.h>

enum { TERMS = 20000000, RUNS = 3 };

static volatile double sink;

static double timed_run(void) {
    const clock_t began = clock();
    double real = 0, imaginary = 0;
    for (int term = 0; term < TERMS; term++) {
        const double distance = sqrt(1 + term * 1e-4), phase = 6.28 * distance, decay = 1 / distance;
        real += decay * cos(phase);
        imaginary += decay * sin(phase);
    }
    sink = real + imaginary;
    return (double)(clock() - began) / CLOCKS_PER_SEC;
}

int main(void) {
    double least = INFINITY;
    for (int run = 0; run < RUNS; run++) least = fmin(least, timed_run());
    printf("%.3f\n", least);
    return 0;
}
