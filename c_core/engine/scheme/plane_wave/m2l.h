/* M2L by plane waves: each sample of a source's pattern, times that of a translator, adds to a target's. */
#ifndef ENGINE_SCHEME_PLANE_WAVE_M2L_H
#define ENGINE_SCHEME_PLANE_WAVE_M2L_H

#include "engine/scheme.h"
#include "mlfma/filter.h"

typedef struct wave_schedule wave_schedule;

/* Makes the translators and the lists of a level, and enters the costs and work space of M2L in `operators`.
 */
acefmm_status wave_schedule_create(const level_setup *level, const wave_format *format, wave_schedule **made,
                                   level_operators *operators);

void wave_schedule_run(const wave_schedule *w, const m2l_pass *pass);

#endif
