/* The near field as a host sees it: rows of a sparse pattern, which is that of the near blocks unless the
   host has set its own.

   Columns are numbered within a rank: the owned functions, the layout's ghosts, and then any further
   functions of other ranks that the host's pattern names. */
#ifndef OPERATOR_PATTERN_H
#define OPERATOR_PATTERN_H

#include "operator/operator.h"

typedef enum near_values { VALUES_NONE, VALUES_LIBRARY, VALUES_HOST } near_values;

near_values pattern_values(const mom_operator *op);

/* Collective. Extends `items`, one for each owned function, to an array with one for each column. */
acefmm_status pattern_fetch(const mom_operator *op, pool *owner, const void *items, size_t item_bytes,
                            parcel *by_column);

/* Collective. The same for the rank and the index at which each column's function is owned. */
acefmm_status pattern_fetch_addresses(const mom_operator *op, pool *owner, parcel *by_column);

/* The length of each owned row. */
acefmm_status pattern_count_rows(const mom_operator *op, int64_t *lengths);

typedef struct pattern_row {
    local_index row, cell, count;
    local_index *columns; /* ascending */
    double complex *values;
    local_index *block_columns; /* workspace */
    double complex *block_values;
} pattern_row;

/* Makes room for any row. */
acefmm_status pattern_row_create(const mom_operator *op, pool *owner, pattern_row *r);

/* Sets all but the values. */
void pattern_row_list(const mom_operator *op, local_index row, pattern_row *r);

/* The host's values: begin, store each row once it is listed and has its values, and end (collective). */
acefmm_status pattern_values_begin(mom_operator *op);
void pattern_row_store(const mom_operator *op, const pattern_row *r);
acefmm_status pattern_values_end(mom_operator *op);

/* Owned row i names the functions at addresses[named[first[i] .. first[i + 1] - 1]]. The addresses differ,
   and no row names one twice. */
typedef struct own_pattern {
    const size_t *first;
    local_index *named;
    const address *addresses;
    local_index address_count;
} own_pattern;

/* Collective. Adopts the host's pattern, and overwrites `named`. What this takes from `owner` is in use until
   pattern_reset, which must come before the next call and after a failure. */
acefmm_status pattern_adopt(mom_operator *op, pool *owner, const own_pattern *given);

/* Goes back to the pattern of the blocks, with no near values. */
void pattern_reset(mom_operator *op);

#endif
