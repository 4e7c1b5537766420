/* Plane waves in and far fields out. These calls use `threads` threads and give the same result for any
   number.

   Incident waves have unit magnetic field, so that the medium's impedance eta appears nowhere: currents are
   in units of |H_inc|, and the radar cross-section is 4 pi |amplitude|^2. Phases refer to the origin. */
#ifndef INTEGRALS_WAVES_H
#define INTEGRALS_WAVES_H

#include "integrals/function.h"

typedef struct direction {
    double outward[3];
    double polarisations[2][3]; /* v = theta^ and h = phi^ */
} direction;

/* Angles in radians. */
direction direction_at(double theta, double phi);

typedef struct wave_request {
    double complex k;
    double tolerance;
    int threads;
    function_list functions;
    const direction *directions;
    int direction_count;
} wave_request;

/* Right-hand sides for waves that come from each direction d with polarisation p, E / eta = p exp(jk d.r) and
   H = -d x E / eta. With the weights of function i,

       b[i + (2 d + p) leading] = int f_i . [l E / (jk eta) + m n x H - k H],

   so that Z x = b gives the current on a conductor however the weights are scaled. */
acefmm_status waves_excite(const wave_request *request, double complex *b, size_t leading);

/* The scattered field E / eta tends to amplitude exp(-jkr) / r. For v < vectors,

       amplitudes[2 d + p + 2 direction_count v] = -jk / (4 pi) sum x[i + v leading] int p . f_i exp(jk d.r).

   Add up the results of ranks that each hold some functions. */
acefmm_status waves_radiate(const wave_request *request, const double complex *x, size_t leading, int vectors,
                            double complex *amplitudes);

#endif
