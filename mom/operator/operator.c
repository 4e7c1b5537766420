/* An operator's room, its near values and what it tells about itself. */
#include "operator/parts.h"

acefmm_status operator_make_room(mom_operator *op, int vectors) {
    double complex *by_column = NULL;
    TRY(engine_reserve(op->engine, vectors));
    TRY(near_reserve(op->owner, &op->near, vectors));
    TRY(route_reserve(op->layout->to_ghosts, vectors * sizeof *by_column));
    TRY(route_reserve(op->to_columns, vectors * sizeof *by_column));
    TRY(NEW(op->owner, by_column, (size_t)op->columns * vectors));
    pool_drop(op->owner, op->by_column);
    op->by_column = by_column;
    TRY(team_check(op->team));
    op->reserved = vectors;
    return ACEFMM_SUCCESS;
}

acefmm_status operator_reserve(mom_operator *op, int vectors) {
    vectors = MIN(vectors, OPERATOR_MOST_VECTORS);
    return vectors > op->reserved ? operator_make_room(op, vectors) : ACEFMM_SUCCESS;
}

acefmm_status operator_fetch_functions(const mom_operator *op, pool *owner, function_set *functions) {
    parcel fetched = {0};
    TRY(pattern_fetch(op, owner, op->functions.records, record_bytes(&op->functions), &fetched));
    *functions = (function_set){fetched.items, op->columns, op->functions.most_points};
    return ACEFMM_SUCCESS;
}

acefmm_status operator_integrator(const mom_operator *op, pool *owner, integrator *created) {
    return integrator_create(owner, &op->functions, op->survey.k, operator_near_tolerance(op),
                             op->team->threads, created);
}

acefmm_status operator_fill_near(mom_operator *op) {
    SCRATCH(scratch);
    function_set functions;
    integrator how;
    if (op->functions.most_points)
        return FAIL(ACEFMM_ERROR_STATE, "the library has no singular integrals for a basis given by points: "
                                        "give the near values by an entry function or as rows");
    TRY(pattern_values_begin(op));
    TRY(operator_fetch_functions(op, &scratch, &functions));
    TRY(operator_integrator(op, &scratch, &how));
    TRY(near_integrate(&op->near, &how, &functions));
    TRY(block_filler_verdict(how.filler));
    TRY(team_check(op->team));
    op->values = VALUES_LIBRARY;
    return ACEFMM_SUCCESS;
}

bool operator_near_block(const mom_operator *op, local_index target, local_index source, selection rows,
                         selection columns, precision stored, void *block, size_t leading) {
    return near_get_block(&op->near, target, source, rows, columns, stored, block, leading);
}

team *operator_team(const mom_operator *op) {
    return op->team;
}

const layout *operator_layout(const mom_operator *op) {
    return op->layout;
}

const engine *operator_engine(const mom_operator *op) {
    return op->engine;
}

function_set operator_function_set(const mom_operator *op) {
    return op->functions;
}

double complex operator_wavenumber(const mom_operator *op) {
    return op->survey.k;
}

double operator_tolerance(const mom_operator *op) {
    return op->survey.tolerance;
}

double operator_near_tolerance(const mom_operator *op) {
    return fmin(op->survey.tolerance, 0.1);
}
