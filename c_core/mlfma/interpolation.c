#include "mlfma/interpolation.h"

#include "base/lapack.h"

/* cos^2 of polar angle i of `a` less that of angle j of `b`. */
static long double node_gap(const wave_grid *a, int i, const wave_grid *b, int j) {
    return ((long double)a->cosines[i] - b->cosines[j]) * ((long double)a->cosines[i] + b->cosines[j]);
}

/* The product of the gaps from angle i of `a` to those of `b` that differ from it. Four times a gap is about
   1 in the geometric mean, and long double has the range for what lies between. */
static long double gap_product(const wave_grid *a, int i, const wave_grid *b, bool *coincides) {
    long double product = 1;
    *coincides = false;
    for (int j = 0; j < b->side; j++) {
        const long double gap = node_gap(a, i, b, j);
        *coincides |= gap == 0;
        if (gap != 0) product *= 4 * gap;
    }
    return product;
}

acefmm_status polar_interpolation(pool *owner, precision p, const wave_grid *from, const wave_grid *to,
                                  bool transverse, void **matrix) {
    SCRATCH(scratch);
    long double *divisors = NULL;
    bool coincides = false;
    TRY(NEW(&scratch, divisors, from->side));
    TRY(NEW_BYTES(owner, *matrix, (size_t)to->side * (size_t)from->side * IMAGES, real_bytes(p)));
    for (int j = 0; j < from->side; j++) divisors[j] = gap_product(from, j, from, &coincides);
    for (int i = 0; i < to->side; i++) {
        const long double product = gap_product(to, i, from, &coincides);
        for (int j = 0; j < from->side; j++) {
            const long double gap = node_gap(to, i, from, j);
            const double lagrange = coincides ? gap == 0 : (double)(product / (4 * gap * divisors[j]));
            for (int image = 0; image < IMAGES; image++) {
                const bool odd_harmonic = (image ^ image >> 1) & 1;
                const double sine = odd_harmonic != transverse ? to->sines[i] / from->sines[j] : 1;
                const double cosine = image & 4 ? to->cosines[i] / from->cosines[j] : 1;
                const size_t entry = (size_t)i * (size_t)from->side + (size_t)j;
                real_set(p, *matrix, entry * IMAGES + (size_t)image, lagrange * sine * cosine / IMAGES);
            }
        }
    }
    return ACEFMM_SUCCESS;
}

/* Harmonic n of those with the given parities in x (bit 0) and y (bit 1), at a grid's azimuths. They are
   orthonormal over the `side` azimuths of the grid that they are made for. */
static void tabulate_harmonics(int parities, int side, int azimuths, double *table) {
    const bool is_sine = parities & 2;
    for (int n = 0; n < side; n++) {
        const int m = 2 * n + (parities == 3 ? 2 : parities > 0);
        const double scale = sqrt((m == 0 || m == 2 * side ? 1.0 : 2.0) / side);
        for (int i = 0; i < azimuths; i++) {
            const double angle = m * quadrant_angle(azimuths, i);
            table[(size_t)n * (size_t)azimuths + (size_t)i] = scale * (is_sine ? sin(angle) : cos(angle));
        }
    }
}

acefmm_status azimuthal_interpolation(pool *owner, precision p, const wave_grid *from, const wave_grid *to,
                                      void **matrix) {
    SCRATCH(scratch);
    const size_t entries = (size_t)to->side * (size_t)from->side;
    double *known = NULL, *wanted = NULL, *weights = NULL;
    TRY(NEW(&scratch, known, from->samples));
    TRY(NEW(&scratch, wanted, entries));
    TRY(NEW(&scratch, weights, entries));
    TRY(NEW_BYTES(owner, *matrix, entries * IMAGES, real_bytes(p)));
    for (int parities = 0; parities < 4; parities++) {
        tabulate_harmonics(parities, from->side, from->side, known);
        tabulate_harmonics(parities, from->side, to->side, wanted);
        matrix_product("NT", from->side, to->side, from->side, 1, known, from->side, wanted, to->side, 0,
                       weights, from->side);
        for (size_t i = 0; i < entries; i++)
            for (int image = parities; image < IMAGES; image += 4)
                real_set(p, *matrix, i * IMAGES + (size_t)image, weights[i]);
    }
    return ACEFMM_SUCCESS;
}
