/* Moves sparse rows between the host's order and the tree's, a batch at a time so that little is held twice.
   In the replicated form no row leaves the rank that owns it. */
#ifndef API_ROWS_H
#define API_ROWS_H

#include "api/handle.h"

typedef struct row_entry {
    local_index row; /* where it arrives */
    global_index column;
    double complex value;
} row_entry;

/* Takes one whole row. Empty rows do not come. */
typedef acefmm_status row_consumer(void *context, row_entry *entries, size_t count);

typedef struct host_rows {
    const int64_t *start;
    const void *columns;
    const double complex *values; /* or null */
} host_rows;

acefmm_status rows_check(const acefmm_rwg *h, host_rows rows);

/* Collective. Takes each of the host's checked rows to its owner, sorted by column. */
acefmm_status rows_from_host(acefmm_rwg *h, host_rows rows, row_consumer *consume, void *context);

/* Collective. Takes the rows of the sparsity to the host, sorted by column and without values. */
acefmm_status rows_to_host(acefmm_rwg *h, row_consumer *consume, void *context);

/* Collective. The tags of all columns (operator/near/matrix.h). */
acefmm_status rows_fetch_tags(acefmm_rwg *h, pool *owner, parcel *tags);

/* Whether this rank's sparsity holds the host's row. */
static inline bool holds_row(const acefmm_rwg *h, local_index row) {
    return h->distributed || h->addresses[row].rank == h->team.rank;
}

#endif
