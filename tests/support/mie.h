/* Scattering by a perfectly conducting sphere about the origin, for ka from 1e-12 to 1e3. */
#ifndef SUPPORT_MIE_H
#define SUPPORT_MIE_H

#include "base/numbers.h"

/* For a wave that comes from theta = 0 with E = x^ exp(jkz), the scattered field tends to
   (theta^ cos(phi) amplitudes[0] - phi^ sin(phi) amplitudes[1]) exp(-jkr) / r. In the plane phi = 0 these are
   the vv and hh amplitudes. theta is in radians, and 0 is backscatter. */
void mie_amplitudes(double k, double radius, double theta, double complex amplitudes[2]);

/* 4 pi |amplitude|^2 in dB over the unit of area, for polarisation 0 (vv) or 1 (hh). */
double mie_rcs_db(double k, double radius, double theta, int polarisation);

#endif
