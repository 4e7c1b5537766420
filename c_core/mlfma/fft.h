/* Interpolation along one angle of uniform grids, by FFTs (Sarvas, "Performing interpolation and
   anterpolation entirely by fast Fourier transform in the 3-D multilevel fast multipole algorithm"). It does
   what a matrix of interpolation.h does, in time n log n. This is the library's only use of FFTW. */
#ifndef MLFMA_FFT_H
#define MLFMA_FFT_H

#include "mlfma/loops.h"

typedef struct line_fft line_fft;

typedef enum line_angle { AZIMUTH, POLAR_ANGLE, TRANSVERSE_POLAR_ANGLE } line_angle;

/* The first side from `side` on whose transforms are fast. */
int fft_side(int side);

/* For coarse_side < fine_side. */
acefmm_status line_fft_create(pool *owner, precision p, int coarse_side, int fine_side, line_fft **created);

size_t line_fft_work_bytes(const line_fft *fft);

/* For one column. */
double line_fft_flops(int coarse_side, int fine_side);

/* Stands in for wave_loops.multiply with the whole matrix or its transpose. `work` is 64-byte aligned. */
void line_fft_apply(const line_fft *fft, line_angle angle, const octet_product *product, const void *in,
                    void *out, void *work);

#endif
