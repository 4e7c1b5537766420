#include "support/mie.h"

/* x j_n(x) for x < 1, where the upward recurrence would lose it. */
static double small_psi(int n, double x) {
    double term = x, sum = 0;
    for (int i = 1; i <= n; i++) term *= x / (2 * i + 1);
    for (int i = 1; i <= 10; i++) {
        sum += term;
        term *= -x * x / (2 * i * (2 * (n + i) + 1));
    }
    return sum;
}

/* Bohren and Huffman, "Absorption and scattering of light by small particles", chapter 4, conjugated for
   exp(+jwt). With xi_n = x h_n(x) and psi_n its real part, a_n = psi_n' / xi_n' and b_n = psi_n / xi_n. */
void mie_amplitudes(double k, double radius, double theta, double complex amplitudes[2]) {
    const double x = k * radius, mu = -cos(theta);
    const int terms = (int)(x + 7 * cbrt(x) + 3);
    double complex xi_before = cexp(-I * x), xi = I * xi_before, parallel = 0, perpendicular = 0;
    double pi_before = 0, pi = 1;
    for (int n = 1; n <= terms; n++) {
        const double complex xi_next = (2 * n - 1) / x * xi - xi_before;
        xi_before = xi;
        xi = x < 1 ? CMPLX(small_psi(n, x), cimag(xi_next)) : xi_next;
        const double complex slope = xi_before - n / x * xi, a = creal(slope) / slope, b = creal(xi) / xi;
        const double tau = n * mu * pi - (n + 1) * pi_before, factor = (2.0 * n + 1) / n / (n + 1);
        parallel += factor * (a * tau + b * pi);
        perpendicular += factor * (a * pi + b * tau);
        const double pi_next = ((2 * n + 1) * mu * pi - (n + 1) * pi_before) / n;
        pi_before = pi;
        pi = pi_next;
    }
    amplitudes[0] = I * parallel / k;
    amplitudes[1] = -I * perpendicular / k;
}

double mie_rcs_db(double k, double radius, double theta, int polarisation) {
    double complex amplitudes[2];
    mie_amplitudes(k, radius, theta, amplitudes);
    return 10 * log10(4 * PI * squared_modulus(amplitudes[polarisation]));
}
