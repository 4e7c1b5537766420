#include "mlfma/bessel.h"

/* Ratios j_n / j_(n-1) by the downward recurrence, which is the stable one. */
void spherical_bessel(int degree, double complex z, double complex *j) {
    const double size = cabs(z);
    double complex ratio = 0;
    for (int n = (int)(fmax(degree, size) + 8 + 7 * cbrt(size)); n > 0; n--) {
        const double complex divisor = 2 * n + 1 - z * ratio;
        ratio = z * conj(divisor) / fmax(squared_modulus(divisor), 1e-200);
        if (n <= degree) j[n] = ratio;
    }
    j[0] = size > 0 ? csin(z) / z : 1;
    if (degree == 0) return;
    j[1] = size > 2 ? (j[0] - ccos(z)) / z : j[0] * j[1];
    if (size > 2 && degree > 1 && cabs(j[1]) < cabs(j[0])) j[1] = j[0] * ratio; /* start far from a zero */
    for (int n = 2; n <= degree; n++) j[n] *= j[n - 1];
}

void spherical_hankel(int degree, double complex z, double complex *h) {
    const double complex inverse = 1 / z;
    double complex previous = cexp(-I * z) * inverse; /* h_-1 */
    h[0] = I * previous;
    for (int n = 0; n < degree; n++) {
        h[n + 1] = (2 * n + 1) * inverse * h[n] - previous;
        previous = h[n];
    }
}
