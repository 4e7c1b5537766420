#include "api/rows.h"

#include <inttypes.h>
#include <stdlib.h>

/* Entries that travel at once, about 1 MB of them. Chosen, not fitted. */
enum { BATCH_ENTRIES = 1 << 15 };

typedef struct batch {
    pool *memory;
    row_entry *entries;
    int *ranks;
    size_t count, entry_room, rank_room;
} batch;

/* Appends a row, or nothing, to the batch. */
typedef acefmm_status row_producer(const acefmm_rwg *h, void *source, local_index row, batch *b);

/* Makes room for a row that goes to `to`, and points at it. */
static acefmm_status batch_append(batch *b, address to, size_t count, row_entry **entries) {
    TRY(GROW(b->memory, b->entries, b->entry_room, b->count + count));
    TRY(GROW(b->memory, b->ranks, b->rank_room, b->count + count));
    *entries = b->entries + b->count;
    for (size_t e = 0; e < count; e++, b->count++) {
        b->entries[b->count] = (row_entry){.row = to.index};
        b->ranks[b->count] = to.rank;
    }
    return ACEFMM_SUCCESS;
}

static int compare_columns(const void *a, const void *b) {
    const row_entry *x = a, *y = b;
    return (x->column > y->column) - (x->column < y->column);
}

static acefmm_status deliver(team *t, const batch *b, row_consumer *consume, void *context) {
    SCRATCH(scratch);
    parcel received = {0};
    TRY(team_deliver(t, &scratch, b->entries, b->ranks, b->count, sizeof *b->entries, &received));
    row_entry *entries = received.items;
    for (size_t first = 0, end = 0; first < received.count; first = end) {
        bool sorted = true;
        for (end = first + 1; end < received.count && entries[end].row == entries[first].row; end++)
            sorted &= entries[end - 1].column < entries[end].column;
        if (!sorted) qsort(entries + first, end - first, sizeof *entries, compare_columns);
        TRY(consume(context, entries + first, end - first));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status move_rows(acefmm_rwg *h, local_index rows, row_producer *produce, void *source,
                               row_consumer *consume, void *context) {
    SCRATCH(scratch);
    batch b = {.memory = &scratch};
    local_index row = 0;
    for (global_index left = 1; left > 0;) {
        for (b.count = 0; row < rows && b.count < BATCH_ENTRIES; row++) TRY(produce(h, source, row, &b));
        TRY(deliver(&h->team, &b, consume, context));
        left = rows - row;
        TRY(team_reduce_indices(&h->team, REDUCE_MAX, &left, 1));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status produce_from_host(const acefmm_rwg *h, void *source, local_index row, batch *b) {
    const host_rows *rows = source;
    const size_t first = rows->start[row] - h->index_base, count = rows->start[row + 1] - rows->start[row];
    row_entry *entries = NULL;
    if (!holds_row(h, row)) return ACEFMM_SUCCESS;
    TRY(batch_append(b, h->addresses[row], count, &entries));
    for (size_t e = 0; e < count; e++) {
        entries[e].column = integer_at(rows->columns, h->index_bytes, first + e);
        if (rows->values) entries[e].value = rows->values[first + e];
    }
    return ACEFMM_SUCCESS;
}

acefmm_status rows_check(const acefmm_rwg *h, host_rows rows) {
    if (h->length == 0) return ACEFMM_SUCCESS;
    if (!rows.start) return FAIL(ACEFMM_ERROR_ARGUMENT, "row_start is a null pointer");
    if (rows.start[0] != h->index_base)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "row_start begins with %" PRId64 ", but must begin with %d",
                    rows.start[0], h->index_base);
    for (local_index row = 0; row < h->length; row++)
        if (rows.start[row + 1] < rows.start[row] ||
            rows.start[row + 1] - rows.start[row] > operator_layout(h->op)->total)
            return FAIL(ACEFMM_ERROR_ARGUMENT,
                        "row_start goes from %" PRId64 " to %" PRId64
                        " at row %d: a row has from none to all columns",
                        rows.start[row], rows.start[row + 1], row + h->index_base);
    if (!rows.columns && rows.start[h->length] > h->index_base)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "columns is a null pointer");
    return ACEFMM_SUCCESS;
}

acefmm_status rows_from_host(acefmm_rwg *h, host_rows rows, row_consumer *consume, void *context) {
    return move_rows(h, h->length, produce_from_host, &rows, consume, context);
}

acefmm_status rows_fetch_tags(acefmm_rwg *h, pool *owner, parcel *tags) {
    return near_fetch(operator_near(h->op), owner, h->tags, sizeof *h->tags, tags);
}

typedef struct sparsity_source {
    sparsity_row row;
    parcel tags;
} sparsity_source;

static acefmm_status produce_from_sparsity(const acefmm_rwg *h, void *source, local_index row, batch *b) {
    sparsity_source *s = source;
    const unknown_tag *tags = s->tags.items;
    const address home = {h->distributed ? tags[row].home.rank : h->team.rank, tags[row].home.index};
    row_entry *entries = NULL;
    sparsity_row_list(operator_near(h->op), row, &s->row);
    TRY(batch_append(b, home, s->row.count, &entries));
    for (local_index e = 0; e < s->row.count; e++) entries[e].column = tags[s->row.columns[e]].number;
    return ACEFMM_SUCCESS;
}

acefmm_status rows_to_host(acefmm_rwg *h, row_consumer *consume, void *context) {
    SCRATCH(scratch);
    sparsity_source source;
    TRY(sparsity_row_create(operator_near(h->op), &scratch, &source.row));
    TRY(rows_fetch_tags(h, &scratch, &source.tags));
    return move_rows(h, operator_layout(h->op)->owned, produce_from_sparsity, &source, consume, context);
}
