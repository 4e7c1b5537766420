/* An operator's room, its near values and what it tells about itself. */
#include "operator/state.h"

/* The loosest tolerance that block_filler_create takes. */
static const double loosest_integrals = 0.1;

/* Each vector has its own patterns and its own arithmetic with them, so a wider batch only takes memory and
   leaves the caches. Cartesian translations are matrices, which a whole block shares. A cost
   (docs/tuning.md); bench_operator_speed gives the time of a vector in a block. */
enum { PLANE_WAVE_VECTORS = 2 };

int far_vectors(const mom_operator *op, int vectors) {
    return op->is_mostly_plane_waves ? MIN(vectors, PLANE_WAVE_VECTORS) : vectors;
}

acefmm_status operator_reserve(mom_operator *op, int vectors) {
    vectors = MIN(vectors, OPERATOR_MOST_VECTORS);
    if (vectors <= op->reserved) return ACEFMM_SUCCESS;
    TRY(engine_reserve(op->engine, far_vectors(op, vectors)));
    TRY(near_reserve(op->near, vectors));
    op->reserved = vectors;
    return ACEFMM_SUCCESS;
}

part_bytes operator_bytes(const mom_operator *op, int vectors) {
    vectors = MIN(vectors, OPERATOR_MOST_VECTORS);
    const double expansions = engine_vector_bytes(op->engine);
    part_bytes bytes = near_bytes(op->near, vectors);
    bytes.to_come += MAX(0, far_vectors(op, vectors) - far_vectors(op, op->reserved)) * expansions;
    bytes.steady += far_vectors(op, vectors) * expansions + leaves_held_bytes(op->leaves) +
                    (double)op->functions.count * (double)op->functions.record_bytes;
    return bytes;
}

acefmm_status operator_fill_near(mom_operator *op) {
    SCRATCH(scratch);
    function_set by_column;
    TRY(near_fetch_functions(op->near, &scratch, &by_column));
    return near_integrate(op->near, &by_column, NULL);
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

near_matrix *operator_near(const mom_operator *op) {
    return op->near;
}

function_set operator_function_set(const mom_operator *op) {
    return op->functions;
}

const function_statistics *operator_statistics(const mom_operator *op) {
    return &op->statistics;
}

double complex operator_wavenumber(const mom_operator *op) {
    return op->k;
}

double operator_tolerance(const mom_operator *op) {
    return op->tolerance;
}

double operator_near_tolerance(const mom_operator *op) {
    return fmin(op->tolerance, loosest_integrals);
}
