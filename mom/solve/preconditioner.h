/* The operator as a linear map, and approximations of its inverse. */
#ifndef SOLVE_PRECONDITIONER_H
#define SOLVE_PRECONDITIONER_H

#include "operator/operator.h"
#include "solve/linear_map.h"

/* Numbered like ACEFMM_PRECONDITIONER_*. */
typedef enum preconditioner_kind {
    PRECONDITIONER_AUTO,
    PRECONDITIONER_NONE,
    PRECONDITIONER_BLOCK,         /* inverses of diagonal blocks: enough for the CFIE on an even mesh */
    PRECONDITIONER_SPARSE_INVERSE /* overlapping patches: for open surfaces, ducts and fine or graded meshes
                                   */
} preconditioner_kind;

typedef struct preconditioner {
    linear_map map;
    preconditioner_kind kind; /* never PRECONDITIONER_AUTO */
} preconditioner;

/* The whole product, on vectors in tree order. */
linear_map operator_as_map(mom_operator *op);

/* Collective. `op` must have its near values. The result lives as long as `owner`, and keeps the team of `op`
   but nothing else. The automatic choice spends more on set-up the more `right_hand_sides` are expected. */
acefmm_status preconditioner_create(pool *owner, const mom_operator *op, preconditioner_kind kind,
                                    int right_hand_sides, preconditioner *created);

/* "none", "block" or "sparse inverse". */
const char *preconditioner_name(preconditioner_kind kind);

#endif
