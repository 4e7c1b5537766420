/* The scheme's part in the planning. The functions are those of the table in engine/scheme.h. */
#ifndef ENGINE_SCHEME_PLANE_WAVE_DESIGN_H
#define ENGINE_SCHEME_PLANE_WAVE_DESIGN_H

#include "engine/scheme.h"

extern const scheme plane_wave_scheme;

/* In level_design.settings. */
enum {
    TRUNCATION, /* of the translators */
    SIDE,       /* of the grid (mlfma/grid.h) */
    UNIFORM     /* whether the grid is, for filters by FFT */
};

/* The scalar patterns of one vector. */
static inline int pattern_fields(const engine_request *request) {
    return request->transverse ? 2 : request->components;
}

bool plane_wave_applies(const engine_request *request, const scheme *above);
bool plane_wave_guess(const engine_request *request, double box_size, level_design *design);
level_cost plane_wave_cost(const engine_request *request, precision p, double box_size,
                           const level_design *parent, const level_design *design);
acefmm_status plane_wave_fit(level_fit *fit, bool *serves);
void plane_wave_reconcile(const engine_request *request, precision p, level_design *levels, int count);
double plane_wave_moment_share(const level_fit *fit);

#endif
