/* The scattering amplitudes of a whole run, which rank 0 holds, and their CSV and SVG forms. */
#ifndef RCS_RESULTS_H
#define RCS_RESULTS_H

#include "rcs/settings.h"

#include <complex.h>

/* An incident wave of 1 V/m with zero phase at the origin scatters E = s exp(-jkr) / r. */
typedef struct amplitude {
    double complex received[2]; /* s in metres, along theta and along phi */
} amplitude;

/* The table is [frequency][direction][incident polarisation], phi varying fastest among the directions. What
   was not solved stays zero. */
static inline size_t results_index(const settings *s, int frequency, size_t direction,
                                   polarisation incident) {
    return 2 * ((size_t)frequency * settings_directions(s) + direction) + incident;
}

void csv_write(output *o, const settings *s, const amplitude *results);
acefmm_status plot_write(output *o, const settings *s, const amplitude *results);

#endif
