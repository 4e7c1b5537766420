/* The system as a linear map. */
#include "system/system.h"

static acefmm_status apply(void *context, int vectors, const double complex *x, double complex *y) {
    mom_operator *op = context;
    TRY(operator_reserve(op, vectors));
    TRY(team_check(operator_team(op)));
    operator_apply(op, vectors, x, y);
    return ACEFMM_SUCCESS;
}

linear_map system_map(mom_operator *op) {
    const layout *l = operator_layout(op);
    return (linear_map){operator_team(op), l->owned, l->total, op, apply};
}
