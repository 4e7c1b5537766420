#include "operator/near/sparsity.h"
#include "operator/near/storage.h"

acefmm_status sparsity_row_create(const near_matrix *near, pool *owner, sparsity_row *r) {
    const size_t longest = (size_t)near->most_columns + near->correction.longest_row;
    TRY(NEW(owner, r->columns, longest));
    TRY(NEW(owner, r->values, longest));
    TRY(NEW(owner, r->block_columns, near->most_columns));
    return NEW(owner, r->block_values, near->most_columns);
}

void sparsity_row_list(const near_matrix *near, local_index row, sparsity_row *r) {
    const correction *fix = &near->correction;
    r->row = row;
    r->cell = near_cell_of(near->layout, row);
    r->count = block_columns(near, r->cell, fix->first ? r->block_columns : r->columns);
    if (!fix->first) return;
    const index_list differing = {fix->columns + fix->first[row], fix->first[row + 1] - fix->first[row]};
    r->count =
        (local_index)symmetric_difference((index_list){r->block_columns, r->count}, differing, r->columns);
}

acefmm_status sparsity_count_rows(const near_matrix *near, int64_t *lengths) {
    SCRATCH(scratch);
    sparsity_row r = {0};
    TRY(sparsity_row_create(near, &scratch, &r));
    for (local_index c = 0; c < near->layout->owned_cells; c++) {
        const cell *rows = &near->layout->cells[c];
        for (local_index row = rows->first; row < rows->first + rows->count; row++) {
            if (row == rows->first || near->correction.first) sparsity_row_list(near, row, &r);
            lengths[row] = r.count;
        }
    }
    return ACEFMM_SUCCESS;
}

acefmm_status sparsity_values_begin(near_matrix *near) {
    return near_clear_values(near);
}

/* Deals the values of a row of the host's own sparsity out to the block and the correction. */
static void split_row(const near_matrix *near, const sparsity_row *r) {
    const correction *fix = &near->correction;
    const local_index in_block = near->blocks[r->cell].columns;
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

void sparsity_row_store(const near_matrix *near, const sparsity_row *r) {
    if (near->correction.first) split_row(near, r);
    block_set_row(near, 0, r->cell, r->row, DOUBLE, near->correction.first ? r->block_values : r->values, 1);
}

acefmm_status sparsity_values_end(near_matrix *near) {
    TRY(team_check(near->team));
    near->origin = VALUES_HOST;
    return ACEFMM_SUCCESS;
}

void sparsity_reset(near_matrix *near) {
    near->correction = (correction){0};
    near->origin = VALUES_NONE;
    near->columns = near->layout->owned + near->layout->ghosts;
    near->to_columns = near->layout->to_ghosts;
}
