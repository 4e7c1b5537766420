/* The scheme's part in the planning. The functions are those of the table in engine/scheme.h. */
#ifndef ENGINE_SCHEME_CARTESIAN_DESIGN_H
#define ENGINE_SCHEME_CARTESIAN_DESIGN_H

#include "engine/scheme.h"

/* Whether a wave kernel's real and imaginary parts are translated apart in boxes of this size
 * (ace/factors.h). */
bool kernel_splits(const engine_request *request, double box_size);

bool cartesian_applies(const engine_request *request, const scheme *above);
bool cartesian_guess(const engine_request *request, double box_size, level_design *design);
level_cost cartesian_cost(const engine_request *request, precision p, double box_size,
                          const level_design *parent, const level_design *design);
acefmm_status cartesian_fit(level_fit *fit, bool *serves);
double cartesian_moment_share(const level_fit *fit);

/* Leaves a translation_accuracy. */
acefmm_status cartesian_fit_kernel(const level_fit *fit, int kernel, void *fitted);

#endif
