/* The schemes that the planner may choose from. */
#include "engine/scheme.h"

/* One line for each folder here, which defines NAME_scheme. A level gets the first scheme that serves it. */
#define REGISTER(SCHEME)                                                                                     \
    SCHEME(plane_wave)                                                                                       \
    SCHEME(cartesian)

#define DECLARE(name) extern const scheme name##_scheme;
#define LIST(name) &name##_scheme,

REGISTER(DECLARE)

const scheme *const *scheme_registry(void) {
    static const scheme *const schemes[] = {REGISTER(LIST) NULL};
    return schemes;
}

const char *engine_phase_name(engine_phase phase) {
    static const char *const common[ACEFMM_PHASE_SLOTS] = {[ACEFMM_PHASE_LEAVES] = "leaves",
                                                           [ACEFMM_PHASE_SHIFTS] = "shifts",
                                                           [ACEFMM_PHASE_EXCHANGE] = "exchange",
                                                           [ACEFMM_PHASE_NEAR] = "near"};
    for (const scheme *const *s = scheme_registry(); *s; s++)
        if ((*s)->phase == phase) return (*s)->name;
    return common[phase];
}
