/* The limits that the mesh calls and the scattering calls share. */
#ifndef API_RANGES_H
#define API_RANGES_H

#include "base/status.h"

/* Wide enough for any use, and narrow enough that no product of them overflows. */
#define LEAST_UNIT 1e-40
#define MOST_LENGTH 1e40
#define MOST_DEGREES 720

static inline acefmm_status require_within(const char *name, double value, double low, double high) {
    if (value >= low && value <= high) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_ARGUMENT, "`%s` is %g, but must lie between %g and %g", name, value, low, high);
}

static inline acefmm_status check_placement(double unit, double max_edge, const double rotation[3]) {
    TRY(require_within("unit", unit, LEAST_UNIT, MOST_LENGTH));
    for (int axis = 0; axis < 3; axis++)
        TRY(require_within("rotation", rotation[axis], -MOST_DEGREES, MOST_DEGREES));
    return require_within("max_edge", max_edge, 0, MOST_LENGTH);
}

#endif
