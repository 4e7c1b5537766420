/* Directions on the unit sphere, for plane-wave expansions.

   A grid has 2 side polar angles and 4 side equally spaced azimuths, which carries degrees up to 2 side - 1.
   It is symmetric in the three coordinate planes, so it is stored as side^2 samples of the first octant
   (polar angle major), each with the values of its eight mirror images: 8 real parts, then 8 imaginary parts.
   Bit i of an image's number is set where its direction is negative along axis i.

   The eight images fill a vector register, mirrored translators are permutations of them, and a Hadamard
   transform across them ("parity form") splits every filter into eight small real ones, one to a lane. */
#ifndef MLFMA_GRID_H
#define MLFMA_GRID_H

#include "base/numbers.h"
#include "base/pool.h"

enum { IMAGES = 8, SAMPLE_REALS = 2 * IMAGES };

typedef struct wave_grid {
    int side, samples;
    bool uniform;    /* polar angles are equally spaced, for FFTs, rather than Gauss-Legendre nodes */
    double *cosines; /* of the polar angles, from the pole to the equator */
    double *sines;
    double *weights; /* of a direction on each ring, for an integral over the sphere; null if uniform */
} wave_grid;

acefmm_status wave_grid_create(pool *owner, int side, bool uniform, wave_grid *grid);

/* Angle i of `side` equally spaced ones in a quadrant. */
static inline double quadrant_angle(int side, int i) {
    return (i + 0.5) * PI / (2 * side);
}

void wave_grid_direction(const wave_grid *grid, int sample, int image, double direction[3]);

static inline void sample_set(precision p, void *samples, size_t sample, int image, double complex value) {
    real_set(p, samples, sample * SAMPLE_REALS + (size_t)image, creal(value));
    real_set(p, samples, sample * SAMPLE_REALS + IMAGES + (size_t)image, cimag(value));
}

static inline double complex sample_get(precision p, const void *samples, size_t sample, int image) {
    return CMPLX(real_get(p, samples, sample * SAMPLE_REALS + (size_t)image),
                 real_get(p, samples, sample * SAMPLE_REALS + IMAGES + (size_t)image));
}

static inline void *sample_at(precision p, const void *samples, size_t sample) {
    return real_at(p, samples, sample * SAMPLE_REALS);
}

#endif
