/* The difference between the host's own sparsity and that of the near blocks. */
#include "operator/near/sparsity.h"
#include "operator/near/storage.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

size_t symmetric_difference(index_list a, index_list b, local_index *result) {
    size_t count = 0;
    for (size_t i = 0, j = 0; i < a.count || j < b.count;) {
        const local_index from_a = i < a.count ? a.indices[i] : INT32_MAX;
        const local_index from_b = j < b.count ? b.indices[j] : INT32_MAX;
        i += from_a <= from_b;
        j += from_b <= from_a;
        if (from_a == from_b) continue;
        if (result) result[count] = MIN(from_a, from_b);
        count++;
    }
    return count;
}

static int compare_addresses(const void *a, const void *b) {
    const address *x = a, *y = b;
    return x->rank != y->rank ? x->rank - y->rank : x->index - y->index;
}

static int compare_indices(const void *a, const void *b) {
    return *(const local_index *)a - *(const local_index *)b;
}

/* Gives each address a column, and routes the columns of other ranks. Ghosts lie along the curve, which is
   the order of their addresses. */
static acefmm_status extend_columns(near_matrix *near, pool *owner, const own_sparsity *given,
                                    local_index *column_of) {
    SCRATCH(scratch);
    const layout *l = near->layout;
    parcel known = {0};
    address *remote = NULL;
    TRY(near_fetch_addresses(near, &scratch, &known));
    TRY(NEW(&scratch, remote, (size_t)l->ghosts + given->address_count));
    memcpy(remote, (const address *)known.items + l->owned, l->ghosts * sizeof *remote);
    local_index count = l->ghosts;
    for (local_index a = 0; a < given->address_count; a++) {
        const address *wanted = &given->addresses[a];
        column_of[a] = wanted->index;
        if (wanted->rank == near->team->rank) continue;
        const address *ghost = bsearch(wanted, remote, l->ghosts, sizeof *remote, compare_addresses);
        column_of[a] = l->owned + (ghost ? (local_index)(ghost - remote) : count);
        if (!ghost) remote[count++] = *wanted;
    }
    near->columns = l->owned + count;
    return route_create(near->team, owner, remote, count, &near->to_columns);
}

static size_t differing_columns(const near_matrix *near, const own_sparsity *given, local_index row,
                                local_index *in_block, local_index *result) {
    const index_list block = {in_block, block_columns(near, near_cell_of(near->layout, row), in_block)};
    const index_list own = {given->named + given->first[row], given->first[row + 1] - given->first[row]};
    return symmetric_difference(block, own, result);
}

static acefmm_status list_differences(const near_matrix *near, pool *owner, const own_sparsity *given,
                                      correction *fix) {
    SCRATCH(scratch);
    const local_index rows = near->layout->owned;
    local_index *in_block = NULL;
    TRY(NEW(&scratch, in_block, near->most_columns));
    TRY(NEW(owner, fix->first, rows + (size_t)1));
    for (local_index row = 0; row < rows; row++) {
        qsort(given->named + given->first[row], given->first[row + 1] - given->first[row],
              sizeof *given->named, compare_indices);
        const size_t count = differing_columns(near, given, row, in_block, NULL);
        fix->first[row + 1] = fix->first[row] + count;
        fix->longest_row = MAX(fix->longest_row, (local_index)count);
    }
    TRY(NEW(owner, fix->columns, fix->first[rows]));
    TRY(NEW(owner, fix->to_far, fix->first[rows]));
    TRY(NEW(owner, fix->to_whole, fix->first[rows]));
    for (local_index row = 0; row < rows; row++)
        differing_columns(near, given, row, in_block, fix->columns + fix->first[row]);
    return ACEFMM_SUCCESS;
}

static void integrate_row(const integrator *how, const function_set *functions, const own_sparsity *given,
                          local_index row, const correction *fix) {
    const size_t first = fix->first[row], end = fix->first[row + 1];
    const selection sources = {functions, fix->columns + first, 0, (local_index)(end - first)};
    integrator_fill(how, omp_get_thread_num(), (selection){functions, NULL, row, 1}, sources, DOUBLE,
                    fix->to_far + first, 1);
    size_t own = given->first[row];
    for (size_t e = first; e < end; e++) {
        while (own < given->first[row + 1] && given->named[own] < fix->columns[e]) own++;
        if (own < given->first[row + 1] && given->named[own] == fix->columns[e])
            fix->to_far[e] = -fix->to_far[e];
    }
}

static acefmm_status integrate_differences(const near_matrix *near, const own_sparsity *given,
                                           const correction *fix) {
    SCRATCH(scratch);
    function_set functions;
    integrator how;
    TRY(near_fetch_functions(near, &scratch, &functions));
    TRY(integrator_create(&scratch, functions.basis, near->k, near->tolerance, near->team->threads, &how));
#pragma omp parallel for num_threads(near->team->threads) schedule(dynamic, NEAR_CHUNK)
    for (local_index row = 0; row < near->layout->owned; row++)
        integrate_row(&how, &functions, given, row, fix);
    TRY(integrator_verdict(&how));

    for (size_t e = 0; e < fix->first[near->layout->owned]; e++) {
        if (isfinite(creal(fix->to_far[e]) + cimag(fix->to_far[e]))) continue;
        const function_summary f = summary_of(&functions, fix->columns[e]);
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "the function at (%g, %g, %g) shares a quadrature point with itself or another, but the "
                    "pattern lacks that pair: add it",
                    f.centre[0], f.centre[1], f.centre[2]);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status sparsity_adopt(near_matrix *near, pool *owner, const own_sparsity *given) {
    SCRATCH(scratch);
    local_index *column_of = NULL;
    TRY(NEW(&scratch, column_of, given->address_count));
    TRY(extend_columns(near, owner, given, column_of));
    for (size_t e = 0; e < given->first[near->layout->owned]; e++)
        given->named[e] = column_of[given->named[e]];
    TRY(list_differences(near, owner, given, &near->correction));
    TRY(integrate_differences(near, given, &near->correction));
    return near_reserve(near, near->reserved);
}
