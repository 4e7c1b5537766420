/* P2M and L2P: from unknowns to the moments of the engine's leaves, and from their locals to results. */
#ifndef OPERATOR_LEAVES_LEAVES_H
#define OPERATOR_LEAVES_LEAVES_H

#include "engine/engine.h"
#include "operator/basis/statistics.h"
#include "operator/leaves/coupling.h"

typedef struct leaves leaves;

typedef struct leaves_request {
    const engine_plan *plan;
    const function_set *functions; /* the owned ones, in tree order */
    const function_statistics *statistics;
    const coupling *coupling;
    double tolerance; /* of the product */
    int threads;
} leaves_request;

/* The result lives as long as `owner`, and keeps the plan but nothing else of the request. */
acefmm_status leaves_create(pool *owner, const leaves_request *request, leaves **created);

/* Frees the tables, which are most of the memory, of leaves that will not be used again. */
void leaves_retire(pool *owner, leaves *l);

/* One product, on vectors [vector][owned function]. P2M takes the source side and L2P the test side, or in a
   transposed product the other way round. */
typedef struct leaf_job {
    const leaves *leaves;
    bool transposed;
    int vectors;
    const double complex *x;
    double complex *y; /* is added to */
} leaf_job;

/* As in engine_client, for the plan's leaf g. */
void leaves_p2m(const leaf_job *job, local_index g, void *moments);
void leaves_l2p(const leaf_job *job, local_index g, const void *locals);

/* Of P2M and L2P together: the flops for each vector, and the bytes read for any number of them. */
double leaves_flops(const leaves *l);
double leaves_bytes(const leaves *l);

double leaves_held_bytes(const leaves *l);

#endif
