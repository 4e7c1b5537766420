/* Changing an operator over to double precision, with the same near values and the same layout. */
#include "operator/state.h"

#include <string.h>

/* Collective. The second engine was given the owned functions, and must have left each where it was. */
static acefmm_status require_same_layout(const mom_operator *op, const layout *fresh) {
    SCRATCH(scratch);
    const layout *l = op->layout;
    global_index *before = NULL, *after = NULL;
    TRY(NEW(&scratch, before, l->owned));
    TRY(NEW(&scratch, after, fresh->owned));
    for (local_index i = 0; i < l->owned; i++) before[i] = l->offset + i;
    TRY(route_fetch(fresh->from_caller, before, after, sizeof *before));
    if (fresh->owned == l->owned && fresh->owned_cells == l->owned_cells &&
        memcmp(before, after, l->owned * sizeof *before) == 0 &&
        memcmp(fresh->near_first, l->near_first, (l->owned_cells + (size_t)1) * sizeof *l->near_first) == 0 &&
        memcmp(fresh->near, l->near, l->near_first[l->owned_cells] * sizeof *l->near) == 0)
        return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_TOLERANCE,
                "this operator cannot change to the double precision that so small a residual "
                "needs: create it with options.precision = ACEFMM_PRECISION_DOUBLE");
}

/* The first engine stays, since the layout is its own. */
static acefmm_status widen_far(mom_operator *op) {
    SCRATCH(scratch);
    function_statistics unused;
    element_set balls;
    engine *wide = NULL;
    leaves *wide_leaves = NULL;
    engine_request request = op->request;
    request.computes_in_double = true;
    TRY(functions_measure(op->team, &scratch, &op->functions, &unused, &balls));
    TRY(engine_create(op->team, op->owner, &request, &balls, NULL, &wide));
    TRY(require_same_layout(op, engine_plan_of(wide)->layout));
    TRY(operator_create_leaves(op, wide, &wide_leaves));
    TRY(engine_reserve(wide, far_vectors(op, op->reserved)));
    TRY(team_check(op->team));
    leaves_retire(op->owner, op->leaves);
    op->profile = operator_profile_of(op);
    op->engine = wide;
    op->leaves = wide_leaves;
    return ACEFMM_SUCCESS;
}

/* A host that ran out of memory gets back what the attempt took. */
static acefmm_status try_widen_far(mom_operator *op) {
    char *mark = NULL;
    TRY(NEW(op->owner, mark, 1));
    const acefmm_status status = widen_far(op);
    if (status != ACEFMM_SUCCESS) pool_rewind(op->owner, mark);
    pool_drop(op->owner, mark);
    return status;
}

acefmm_status operator_change_to_double(mom_operator *op) {
    if (engine_plan_of(op->engine)->precision == SINGLE) TRY(try_widen_far(op));
    TRY(near_widen(op->near));
    return team_check(op->team);
}
