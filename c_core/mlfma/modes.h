/* The modes of a current in a box, and the way between them and its transverse pattern.

   Outside a box, the three components of a polynomial current make fewer than half as many distinct fields as
   they have moments. Those fields are found as singular vectors, and are about the electric and magnetic
   multipoles. For a real k they are real, and each has one parity in the three axes. */
#ifndef MLFMA_MODES_H
#define MLFMA_MODES_H

#include "ace/moments.h"
#include "mlfma/filter.h"

typedef struct wave_modes {
    mode_basis basis;
    const wave_loops *loops;
    precision precision;
    int samples;
    void *matrix; /* [sample][theta, phi][mode], as octets */
    double flops; /* for one vector, one way */
} wave_modes;

/* For a real k. A mode is dropped if its field, where far targets begin, is under `loss` of the strongest. */
acefmm_status wave_modes_create(pool *owner, const wave_format *waves, moment_format moments, double loss,
                                wave_modes *made);

size_t wave_modes_work_bytes(const wave_modes *modes);

/* The first adds to a pattern [sample][vector][theta, phi], and spoils the amplitudes. The second sets them.
 */
void wave_modes_to_pattern(const wave_modes *modes, void *amplitudes, void *pattern, int vectors, void *work);
void wave_modes_from_pattern(const wave_modes *modes, const void *pattern, void *amplitudes, int vectors,
                             void *work);

#endif
