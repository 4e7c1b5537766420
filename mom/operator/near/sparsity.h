/* The near matrix as a host sees it: sparse rows, whose sparsity is that of the layout's near lists unless
   the host has set its own. Rows and columns are numbered as in near/matrix.h. */
#ifndef OPERATOR_NEAR_SPARSITY_H
#define OPERATOR_NEAR_SPARSITY_H

#include "operator/near/matrix.h"

/* The length of each owned row. */
acefmm_status sparsity_count_rows(const near_matrix *near, int64_t *lengths);

typedef struct sparsity_row {
    local_index row, cell, count;
    local_index *columns; /* ascending */
    double complex *values;
    local_index *block_columns; /* workspace */
    double complex *block_values;
} sparsity_row;

/* Makes room for any row. */
acefmm_status sparsity_row_create(const near_matrix *near, pool *owner, sparsity_row *r);

/* Sets all but the values. */
void sparsity_row_list(const near_matrix *near, local_index row, sparsity_row *r);

/* The host's values: begin, store each row once it is listed and has its values, and end (collective). */
acefmm_status sparsity_values_begin(near_matrix *near);
void sparsity_row_store(const near_matrix *near, const sparsity_row *r);
acefmm_status sparsity_values_end(near_matrix *near);

/* Owned row i names the functions at addresses[named[first[i] .. first[i + 1] - 1]]. The addresses differ,
   and no row names one twice. */
typedef struct own_sparsity {
    const size_t *first;
    local_index *named;
    const address *addresses;
    local_index address_count;
} own_sparsity;

/* Collective. Adopts the host's sparsity, and overwrites `named`. What this takes from `owner` is in use
   until sparsity_reset, which must come before the next call and after a failure. */
acefmm_status sparsity_adopt(near_matrix *near, pool *owner, const own_sparsity *given);

/* Goes back to the sparsity of the near lists, with no near values. */
void sparsity_reset(near_matrix *near);

#endif
