/* Approximations of a matrix's inverse, made from blocks of its entries. */
#ifndef SOLVE_PRECONDITIONER_H
#define SOLVE_PRECONDITIONER_H

#include "system/entries.h"
#include "system/linear_map.h"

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

/* Collective. The result lives as long as `owner`, and keeps the team of `matrix` but nothing else. The
   automatic choice spends more on set-up the more `right_hand_sides` are expected. */
acefmm_status preconditioner_create(pool *owner, const matrix_entries *matrix, preconditioner_kind kind,
                                    int right_hand_sides, preconditioner *created);

/* "none", "block" or "sparse inverse". */
const char *preconditioner_name(preconditioner_kind kind);

#endif
