/* What an operator is made of, for the files of this folder. */
#ifndef OPERATOR_PARTS_H
#define OPERATOR_PARTS_H

#include "operator/leaves.h"
#include "operator/near.h"
#include "operator/pattern.h"

/* A sparse matrix on the pairs that only one of the near blocks and the host's own pattern holds. With it

       far = engine + to_far,   whole = engine + blocks + to_whole,   near = whole - far.

   A pair that only the blocks hold has to_far = Z and to_whole = 0. One that only the host's pattern holds
   has to_far = -Z and to_whole = the host's value - Z. */
typedef struct correction {
    size_t *first;        /* [row]; null while the pattern is that of the blocks */
    local_index *columns; /* ascending within a row */
    double complex *to_far, *to_whole;
    local_index longest_row;
} correction;

struct mom_operator {
    team *team;
    pool *owner;
    survey survey;
    engine_request request; /* its pointers are no longer valid */
    engine *engine;
    const layout *layout;
    function_set functions;
    leaves leaves;
    near_matrix near;
    correction correction;
    near_values values;

    local_index columns; /* as pattern.h numbers them */
    route *to_columns;   /* items: the owned functions; slots: the other columns, from 0 */

    int reserved;              /* vectors */
    double complex *by_column; /* [column][vector] */
    operator_counts counts;
    engine_profile profile; /* what to add to the engine's own */
};

/* Collective. Sizes all that a product needs, for the present columns. */
acefmm_status operator_make_room(mom_operator *op, int vectors);

void operator_reset_counts(mom_operator *op);

/* Collective. The functions of all columns. */
acefmm_status operator_fetch_functions(const mom_operator *op, pool *owner, function_set *functions);

/* For entries that become part of a product. */
acefmm_status operator_integrator(const mom_operator *op, pool *owner, integrator *created);

/* Ascending. */
typedef struct index_list {
    const local_index *indices;
    size_t count;
} index_list;

/* Lists, unless `result` is null, what is in just one of the two. Returns how many there are. */
size_t symmetric_difference(index_list a, index_list b, local_index *result);

#endif
