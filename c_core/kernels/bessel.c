#include "kernels/bessel.h"

/* The downward recurrence forgets its start once j_n falls off, which it does over about cbrt(z) degrees past
   z. Starting so many degrees, and so many of those widths, beyond the last one wanted leaves only rounding.
 */
static const double spare_degrees = 8, spare_widths = 7;

/* From this size on, the closed form of j_1 loses no digit to cancellation. */
static const double closed_form_size = 2;

/* Ratios j_n / j_(n-1) by the downward recurrence, which is the stable one. */
void spherical_bessel(int degree, double complex z, double complex *j) {
    const double size = cabs(z);
    double complex ratio = 0;
    for (int n = (int)(fmax(degree, size) + spare_degrees + spare_widths * cbrt(size)); n > 0; n--) {
        const double complex divisor = 2 * n + 1 - z * ratio;
        ratio = z * conj(divisor) / fmax(squared_modulus(divisor), 1e-200);
        if (n <= degree) j[n] = ratio;
    }
    j[0] = size > 0 ? csin(z) / z : 1;
    if (degree == 0) return;
    j[1] = size > closed_form_size ? (j[0] - ccos(z)) / z : j[0] * j[1];
    if (size > closed_form_size && degree > 1 && cabs(j[1]) < cabs(j[0]))
        j[1] = j[0] * ratio; /* start far from a zero */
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

/* By Debye's expansion of j_n for n > z. */
int bessel_last_degree(double z, int derivatives, double small, int highest) {
    z = fmax(z, 1e-30); /* it divides */
    for (int n = MAX(derivatives, (int)z) + 1; n <= highest; n++) {
        const double nu = n + 0.5, root = sqrt(square(nu) - square(z));
        const double logarithm = root - nu * log((nu + root) / z) + log(nu / (2 * z * root)) / 2;
        if (logarithm + derivatives * log(n / z) < log(small)) return n - 1;
    }
    return highest;
}
