/* What an operator is made of, for the files of this folder. */
#ifndef OPERATOR_STATE_H
#define OPERATOR_STATE_H

#include "operator/leaves/leaves.h"
#include "operator/operator.h"

struct mom_operator {
    team *team;
    pool *owner;
    double complex k;
    double tolerance;
    function_statistics statistics;
    coupling coupling;

    engine_request request; /* that the engine was planned for; it points at the next two */
    green kernel;
    double row_norm;

    engine *engine;
    const layout *layout;
    function_set functions; /* the owned ones, in tree order */
    leaves *leaves;
    near_matrix *near;

    bool is_mostly_plane_waves; /* the same on all ranks */
    int reserved;               /* vectors */
    operator_counts counts;
    engine_profile profile; /* what to add to the engine's own */
};

/* For an engine that has the operator's layout. */
acefmm_status operator_create_leaves(const mom_operator *op, const engine *e, leaves **created);

/* Of so many vectors, those that go through the engine together. */
int far_vectors(const mom_operator *op, int vectors);

void operator_reset_counts(mom_operator *op);

#endif
