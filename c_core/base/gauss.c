#include "base/gauss.h"

#include "base/numbers.h"

/* P_n(x), and its derivative in `slope`. */
static double legendre(int n, double x, double *slope) {
    double previous = 0, value = 1;
    for (int i = 0; i < n; i++) {
        const double next = ((2 * i + 1) * x * value - i * previous) / (i + 1);
        previous = value;
        value = next;
    }
    *slope = n * (previous - x * value) / ((1 - x) * (1 + x));
    return value;
}

void gauss_legendre(int count, double *nodes, double *weights) {
    enum { NEWTON_STEPS = 6 }; /* each doubles the digits of a start that has at least one */
    for (int i = 0; i < (count + 1) / 2; i++) {
        double x = cos(PI * (i + 0.75) / (count + 0.5)), slope = 0;
        for (int step = 0; step < NEWTON_STEPS; step++) {
            const double value = legendre(count, x, &slope);
            x -= value / slope;
        }
        nodes[i] = -x;
        nodes[count - 1 - i] = x;
        weights[i] = weights[count - 1 - i] = 2 / ((1 - x) * (1 + x) * slope * slope);
    }
}
