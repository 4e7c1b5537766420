#include "operator/parts.h"

#include <string.h>

near_values pattern_values(const mom_operator *op) {
    return op->values;
}

acefmm_status pattern_fetch(const mom_operator *op, pool *owner, const void *items, size_t item_bytes,
                            parcel *by_column) {
    const size_t owned_bytes = op->layout->owned * item_bytes;
    *by_column = (parcel){.count = op->columns};
    TRY(NEW_BYTES(owner, by_column->items, op->columns, item_bytes));
    memcpy(by_column->items, items, owned_bytes);
    return route_fetch(op->to_columns, items, (char *)by_column->items + owned_bytes, item_bytes);
}

acefmm_status pattern_fetch_addresses(const mom_operator *op, pool *owner, parcel *by_column) {
    SCRATCH(scratch);
    address *own = NULL;
    TRY(NEW(&scratch, own, op->layout->owned));
    for (local_index i = 0; i < op->layout->owned; i++) own[i] = (address){op->team->rank, i};
    return pattern_fetch(op, owner, own, sizeof *own, by_column);
}

acefmm_status pattern_row_create(const mom_operator *op, pool *owner, pattern_row *r) {
    const size_t longest = (size_t)op->near.most_columns + op->correction.longest_row;
    TRY(NEW(owner, r->columns, longest));
    TRY(NEW(owner, r->values, longest));
    TRY(NEW(owner, r->block_columns, op->near.most_columns));
    return NEW(owner, r->block_values, op->near.most_columns);
}

void pattern_row_list(const mom_operator *op, local_index row, pattern_row *r) {
    const correction *fix = &op->correction;
    r->row = row;
    r->cell = near_cell_of(op->layout, row);
    r->count = near_columns(&op->near, r->cell, fix->first ? r->block_columns : r->columns);
    if (!fix->first) return;
    const index_list differing = {fix->columns + fix->first[row], fix->first[row + 1] - fix->first[row]};
    r->count =
        (local_index)symmetric_difference((index_list){r->block_columns, r->count}, differing, r->columns);
}

acefmm_status pattern_count_rows(const mom_operator *op, int64_t *lengths) {
    SCRATCH(scratch);
    pattern_row r = {0};
    TRY(pattern_row_create(op, &scratch, &r));
    for (local_index c = 0; c < op->layout->owned_cells; c++) {
        const cell *rows = &op->layout->cells[c];
        for (local_index row = rows->first; row < rows->first + rows->count; row++) {
            if (row == rows->first || op->correction.first) pattern_row_list(op, row, &r);
            lengths[row] = r.count;
        }
    }
    return ACEFMM_SUCCESS;
}

acefmm_status pattern_values_begin(mom_operator *op) {
    op->values = VALUES_NONE;
    return near_allocate(op->owner, &op->near);
}

/* Deals the values of a row of the host's own pattern out to the block and the correction. */
static void split_row(const mom_operator *op, const pattern_row *r) {
    const correction *fix = &op->correction;
    const local_index in_block = op->near.blocks[r->cell].columns;
    size_t e = fix->first[r->row];
    for (local_index given = 0, stored = 0; given < r->count || stored < in_block;) {
        const local_index column = given < r->count ? r->columns[given] : INT32_MAX;
        const local_index block_column = stored < in_block ? r->block_columns[stored] : INT32_MAX;
        if (column == block_column) {
            r->block_values[stored++] = r->values[given++];
        } else if (block_column < column) {
            r->block_values[stored++] = fix->to_far[e++];
        } else {
            fix->to_whole[e] = r->values[given++] + fix->to_far[e];
            e++;
        }
    }
}

void pattern_row_store(const mom_operator *op, const pattern_row *r) {
    if (op->correction.first) split_row(op, r);
    near_set_row(&op->near, r->cell, r->row, DOUBLE, op->correction.first ? r->block_values : r->values, 1);
}

acefmm_status pattern_values_end(mom_operator *op) {
    TRY(team_check(op->team));
    op->values = VALUES_HOST;
    return ACEFMM_SUCCESS;
}

void pattern_reset(mom_operator *op) {
    op->correction = (correction){0};
    op->values = VALUES_NONE;
    op->columns = op->layout->owned + op->layout->ghosts;
    op->to_columns = op->layout->to_ghosts;
}
