#include "ace/moments.h"

void legendre_values(int order, double t, double *values) {
    double previous = 0, value = 1;
    for (int n = 0; n <= order; n++) {
        values[n] = sqrt(2.0 * n + 1) * value;
        const double next = ((2 * n + 1) * t * value - n * previous) / (n + 1);
        previous = value;
        value = next;
    }
}

void moment_basis(int order, const double t[3], double *values) {
    double q[3][MAX_ORDER + 1];
    for (int axis = 0; axis < 3; axis++) legendre_values(order, t[axis], q[axis]);
    for (int degree = 0; degree <= order; degree++)
        for (int a0 = degree; a0 >= 0; a0--)
            for (int a1 = degree - a0; a1 >= 0; a1--)
                *values++ = q[0][a0] * q[1][a1] * q[2][degree - a0 - a1];
}
