/* The life of a near matrix, and the numbering of its columns. */
#include "operator/near/sparsity.h"
#include "operator/near/storage.h"

#include <string.h>

static near_block plan_block(const layout *l, local_index c, number_format format) {
    near_block block = {.format = format};
    for (size_t n = l->near_first[c]; n < l->near_first[c + 1]; n++) {
        block.columns += l->cells[l->near[n]].count;
        block.needs_ghosts |= l->near[n] >= l->owned_cells;
    }
    block.padded = (local_index)round_up(MAX(block.columns, 1), STEP_COLUMNS);
    return block;
}

/* Whole cache lines. */
static size_t block_bytes(const near_block *block, size_t rows) {
    const size_t steps = block->format.is_short ? block->padded / STEP_COLUMNS : 0;
    return round_up(rows * (row_number_bytes(block) + steps * sizeof(float)), 64);
}

acefmm_status near_matrix_create(team *t, pool *owner, const near_request *request, near_matrix **created) {
    const layout *l = request->layout;
    near_matrix *near = NULL;
    TRY(NEW(owner, near, 1));
    *near = (near_matrix){.team = t,
                          .owner = owner,
                          .layout = l,
                          .functions = request->functions,
                          .k = request->k,
                          .tolerance = request->tolerance};
    for (precision p = SINGLE; p <= DOUBLE; p++) {
        near->loops[p] = SIMD_SELECT(near_loops, p);
        near->rows[p] = SIMD_SELECT(row_loops, p);
    }
    TRY(NEW(owner, near->blocks, l->owned_cells));
    for (local_index c = 0; c < l->owned_cells; c++) {
        near_block *block = &near->blocks[c];
        const local_index rows = l->cells[c].count;
        *block = plan_block(l, c, request->formats[c]);
        block->start = near->bytes;
        near->bytes += block_bytes(block, rows);
        near->entries += (double)block->columns * rows;
        near->most_columns = MAX(near->most_columns, block->padded);
        near->most_rows = MAX(near->most_rows, rows);
    }
    sparsity_reset(near);
    *created = near;
    return ACEFMM_SUCCESS;
}

/* For each column: some rows, and the vectors; in a transposed product each part of those makes a row. */
size_t near_work_bytes(const near_matrix *near, int vectors) {
    const size_t width = round_up(2 * (size_t)vectors, MOST_LANES), columns = (size_t)near->most_columns;
    return (columns * (2 * ROWS_AT_ONCE + MAX(width, 4 * (size_t)vectors)) + 2 * ROWS_AT_ONCE * width) *
           sizeof(double);
}

acefmm_status near_reserve(near_matrix *near, int vectors) {
    const size_t bytes = near_work_bytes(near, vectors);
    char *work = NULL;
    double complex *by_column = NULL;
    TRY(NEW_BYTES(near->owner, work, near->team->threads, bytes));
    pool_drop(near->owner, near->work);
    near->work = work;
    near->work_bytes = bytes;
    TRY(route_reserve(near->layout->to_ghosts, vectors * sizeof *by_column));
    TRY(route_reserve(near->to_columns, vectors * sizeof *by_column));
    TRY(NEW(near->owner, by_column, (size_t)near->columns * vectors));
    pool_drop(near->owner, near->by_column);
    near->by_column = by_column;
    TRY(team_check(near->team));
    near->reserved = vectors;
    return ACEFMM_SUCCESS;
}

static void copy_to_double(const near_matrix *near, const near_matrix *wide, local_index c) {
    const cell *target = &near->layout->cells[c];
    for (local_index i = target->first; i < target->first + target->count; i++) {
        const near_row from = block_row(near, c, i);
        double *to = block_row(wide, c, i).numbers;
        for (size_t j = 0; j < from.padded; j++) {
            const double complex entry = row_entry_at(from, near->blocks[c].format.precision, j);
            to[j] = creal(entry);
            to[from.padded + j] = cimag(entry);
        }
    }
}

acefmm_status near_widen(near_matrix *near) {
    pool *owner = near->owner;
    const layout *l = near->layout;
    near_matrix wide = *near;
    local_index first_single = 0;
    while (first_single < l->owned_cells && near->blocks[first_single].format.precision == DOUBLE)
        first_single++;
    if (first_single == l->owned_cells) return ACEFMM_SUCCESS;
    TRY(NEW(owner, wide.blocks, l->owned_cells));
    wide.bytes = 0;
    for (local_index c = 0; c < l->owned_cells; c++) {
        wide.blocks[c] = near->blocks[c];
        wide.blocks[c].format = (number_format){DOUBLE, false};
        wide.blocks[c].start = wide.bytes;
        wide.bytes += block_bytes(&wide.blocks[c], l->cells[c].count);
    }
    if (near->values && NEW(owner, wide.values, wide.bytes) != ACEFMM_SUCCESS) {
        pool_drop(owner, wide.blocks);
        return ACEFMM_ERROR_MEMORY;
    }
    for (local_index c = 0; near->values && c < l->owned_cells; c++) copy_to_double(near, &wide, c);
    pool_drop(owner, near->values);
    pool_drop(owner, near->blocks);
    *near = wide;
    return ACEFMM_SUCCESS;
}

acefmm_status near_clear_values(near_matrix *near) {
    near->origin = VALUES_NONE;
    return near->values ? ACEFMM_SUCCESS : NEW(near->owner, near->values, near->bytes);
}

acefmm_status near_set_zero(near_matrix *near) {
    TRY(near_clear_values(near));
    memset(near->values, 0, near->bytes);
    return ACEFMM_SUCCESS;
}

near_values near_values_of(const near_matrix *near) {
    return near->origin;
}

double near_entry_count(const near_matrix *near) {
    return near->entries;
}

local_index near_cell_of(const layout *l, local_index function) {
    local_index low = 0, high = l->owned_cells + l->ghost_cells;
    while (high - low > 1) {
        const local_index middle = low + (high - low) / 2;
        *(l->cells[middle].first <= function ? &low : &high) = middle;
    }
    return low;
}

acefmm_status near_fetch(const near_matrix *near, pool *owner, const void *items, size_t item_bytes,
                         parcel *by_column) {
    const size_t owned_bytes = near->layout->owned * item_bytes;
    *by_column = (parcel){.count = near->columns};
    TRY(NEW_BYTES(owner, by_column->items, near->columns, item_bytes));
    memcpy(by_column->items, items, owned_bytes);
    return route_fetch(near->to_columns, items, (char *)by_column->items + owned_bytes, item_bytes);
}

acefmm_status near_fetch_addresses(const near_matrix *near, pool *owner, parcel *by_column) {
    SCRATCH(scratch);
    address *own = NULL;
    TRY(NEW(&scratch, own, near->layout->owned));
    for (local_index i = 0; i < near->layout->owned; i++) own[i] = (address){near->team->rank, i};
    return near_fetch(near, owner, own, sizeof *own, by_column);
}

acefmm_status near_fetch_functions(const near_matrix *near, pool *owner, function_set *by_column) {
    parcel fetched = {0};
    *by_column = near->functions;
    if (near->team->size == 1) return ACEFMM_SUCCESS;
    TRY(near_fetch(near, owner, near->functions.records, near->functions.record_bytes, &fetched));
    *by_column = function_set_like(&near->functions, fetched.items, near->columns);
    return ACEFMM_SUCCESS;
}
