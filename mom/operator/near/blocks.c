/* The dense blocks: their entries, and the products with them. */
#include "base/rows.h"
#include "operator/near/storage.h"

#include <omp.h>

/* Rows that are integrated at once: enough to share most triangles, few enough to bound the workspace.
   Chosen, not fitted; the line "fill" of bench_operator_speed shows the effect. */
enum { BAND_ROWS = 128 };

local_index block_columns(const near_matrix *near, local_index c, local_index *columns) {
    const layout *l = near->layout;
    for (size_t n = l->near_first[c]; n < l->near_first[c + 1]; n++)
        for (local_index j = 0; j < l->cells[l->near[n]].count; j++)
            *columns++ = l->cells[l->near[n]].first + j;
    return near->blocks[c].columns;
}

static void *row_at(const near_matrix *near, local_index c, local_index row) {
    const near_block *block = &near->blocks[c];
    const size_t rows_before = row - near->layout->cells[c].first;
    return real_at(block->precision, near->values + block->start, 2 * rows_before * block->padded);
}

void block_set_row(const near_matrix *near, local_index c, local_index row, precision given,
                   const void *values, size_t step) {
    const near_block block = near->blocks[c];
    void *to = row_at(near, c, row);
    for (size_t j = 0; j < (size_t)block.columns; j++) {
        real_set(block.precision, to, j, real_get(given, values, 2 * j * step));
        real_set(block.precision, to, block.padded + j, real_get(given, values, 2 * j * step + 1));
    }
}

bool near_get_block(const near_matrix *near, local_index target, local_index source, selection rows,
                    selection columns, precision p, void *block, size_t leading) {
    const layout *l = near->layout;
    const near_block stored = near->blocks[target];
    size_t n = l->near_first[target], first = 0;
    for (; n < l->near_first[target + 1] && l->near[n] != source; n++) first += l->cells[l->near[n]].count;
    if (n == l->near_first[target + 1]) return false;
    for (local_index i = 0; i < rows.count; i++) {
        const void *row = row_at(near, target, selected_index(rows, i));
        for (local_index j = 0; j < columns.count; j++) {
            const size_t at = first + (selected_index(columns, j) - l->cells[source].first);
            real_set(p, block, 2 * (i + j * leading), real_get(stored.precision, row, at));
            real_set(p, block, 2 * (i + j * leading) + 1,
                     real_get(stored.precision, row, stored.padded + at));
        }
    }
    return true;
}

static void integrate_cell(const near_matrix *near, const integrator *how, const function_set *functions,
                           local_index c, local_index *columns, void *band) {
    const cell *target = &near->layout->cells[c];
    const precision p = near->blocks[c].precision;
    const selection sources = {functions, columns, 0, block_columns(near, c, columns)};
    for (local_index done = 0; done < target->count; done += BAND_ROWS) {
        const selection tests = {functions, NULL, target->first + done, MIN(BAND_ROWS, target->count - done)};
        integrator_fill(how, omp_get_thread_num(), tests, sources, p, band, tests.count);
        for (local_index i = 0; i < tests.count; i++)
            block_set_row(near, c, tests.first + i, p, real_at(p, band, 2 * (size_t)i), tests.count);
    }
}

static acefmm_status integrate_cells(const near_matrix *near, const integrator *how,
                                     const function_set *functions) {
    SCRATCH(scratch);
    const size_t width = near->most_columns, band_size = width * MIN(near->most_rows, BAND_ROWS);
    local_index *columns = NULL;
    double complex *bands = NULL;
    TRY(NEW(&scratch, columns, width * near->team->threads));
    TRY(NEW(&scratch, bands, band_size * near->team->threads));
#pragma omp parallel for num_threads(near->team->threads) schedule(dynamic)
    for (local_index c = 0; c < near->layout->owned_cells; c++) {
        const int thread = omp_get_thread_num();
        integrate_cell(near, how, functions, c, columns + width * thread, bands + band_size * thread);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status near_integrate(near_matrix *near) {
    SCRATCH(scratch);
    const basis_operations *basis = near->functions.basis;
    function_set functions;
    integrator how;
    if (!basis->has_singular_integrals)
        return FAIL(ACEFMM_ERROR_STATE,
                    "the library has no singular integrals for %s: give the near values by an entry function "
                    "or as rows",
                    basis->name);
    TRY(near_clear_values(near));
    TRY(near_fetch_functions(near, &scratch, &functions));
    TRY(integrator_create(&scratch, basis, near->k, near->tolerance, near->team->threads, &how));
    TRY(integrate_cells(near, &how, &functions));
    TRY(integrator_verdict(&how));
    TRY(team_check(near->team));
    near->origin = VALUES_LIBRARY;
    return ACEFMM_SUCCESS;
}

/* Where a column stands among a block's, or -1. */
static local_index place_of(local_index column, const local_index *columns, local_index count) {
    local_index low = 0;
    for (local_index left = count; left > 1; left -= left / 2)
        low += columns[low + left / 2] <= column ? left / 2 : 0;
    return count > 0 && columns[low] == column ? low : -1;
}

/* Returns how many entries had no place. */
static int add_to_cell(const near_matrix *near, const sparse_rows *added, local_index c, local_index *columns,
                       sparse_entry *entries) {
    const cell *target = &near->layout->cells[c];
    const precision p = near->blocks[c].precision;
    const local_index width = block_columns(near, c, columns);
    int lost = 0;
    for (local_index i = target->first; i < target->first + target->count; i++) {
        void *row = row_at(near, c, i);
        const int count = added->list(added->context, i, entries);
        for (const sparse_entry *e = entries; e < entries + count; e++) {
            const local_index at = place_of(e->index, columns, width);
            if (at >= 0) real_set(p, row, (size_t)at, real_get(p, row, (size_t)at) + e->value);
            lost += at < 0;
        }
    }
    return lost;
}

acefmm_status near_add(near_matrix *near, const sparse_rows *added) {
    SCRATCH(scratch);
    const size_t width = (size_t)near->most_columns, longest = (size_t)added->longest;
    local_index *columns = NULL;
    sparse_entry *entries = NULL;
    global_index lost = 0;
    TRY(NEW(&scratch, columns, width * near->team->threads));
    TRY(NEW(&scratch, entries, longest * near->team->threads));
#pragma omp parallel for num_threads(near->team->threads) schedule(dynamic, NEAR_CHUNK) reduction(+ : lost)
    for (local_index c = 0; c < near->layout->owned_cells; c++) {
        const size_t thread = (size_t)omp_get_thread_num();
        lost += add_to_cell(near, added, c, columns + width * thread, entries + longest * thread);
    }
    if (lost > 0)
        return FAIL(ACEFMM_ERROR_LIBRARY, "%lld entries lie outside the near matrix", (long long)lost);
    near->origin = VALUES_HOST;
    return team_check(near->team);
}

part_bytes near_bytes(const near_matrix *near, int vectors) {
    const layout *l = near->layout;
    const double values = (double)near->bytes, threads = near->team->threads;
    const double vector = ((double)near->columns + 2.0 * l->ghosts) * sizeof(double complex);
    double band = 0;
    for (local_index c = 0; c < l->owned_cells; c++)
        band = fmax(band, 2.0 * (double)real_bytes(near->blocks[c].precision) * near->blocks[c].columns *
                              MIN(l->cells[c].count, BAND_ROWS));
    const int more = MAX(0, vectors - near->reserved);
    return (part_bytes){
        .to_come = values + more * (vector + threads * (double)near->work_bytes / near->reserved),
        .set_up = (double)near->columns * (double)near->functions.record_bytes + fmin(threads * band, values),
        .steady = values + vectors * vector};
}

static void *thread_work(const near_matrix *near) {
    return near->work + near->work_bytes * omp_get_thread_num();
}

void blocks_multiply(const near_matrix *near, bool with_ghosts, int vectors, const double complex *x,
                     double complex *y) {
    const near_loops *loops[] = {SIMD_SELECT(near_loops, SINGLE), SIMD_SELECT(near_loops, DOUBLE)};
#pragma omp parallel for num_threads(near->team->threads) schedule(dynamic, NEAR_CHUNK)
    for (local_index c = 0; c < near->layout->owned_cells; c++)
        if (near->blocks[c].needs_ghosts == with_ghosts)
            loops[near->blocks[c].precision]->multiply(near, c, vectors, x, thread_work(near), y);
}

/* Leaves in `sums` the real and the imaginary part of each vector times the block: rows like the block's. */
static void weigh_rows(const near_matrix *near, const row_loops *loops, local_index c, int vectors,
                       const double complex *x, void *sums) {
    enum { MOST_PARTS = 16 }; /* at a time: the two parts of as many vectors as an operator takes at once */
    const cell *target = &near->layout->cells[c];
    const near_block block = near->blocks[c];
    const size_t width = 2 * (size_t)block.padded, parts = 2 * (size_t)vectors;
    void *factors = real_at(block.precision, sums, parts * width), *to[MOST_PARTS];
    const void *from[MOST_PARTS];
    for (size_t done = 0; done < parts; done += MOST_PARTS) {
        const size_t count = MIN(parts - done, MOST_PARTS);
        for (size_t r = 0; r < count; r++) {
            const double *part =
                (const double *)(x + (done + r) / 2 * near->layout->owned + target->first) + r % 2;
            for (size_t i = 0; i < (size_t)target->count; i++)
                real_set(block.precision, factors, r * target->count + i, part[2 * i]);
            from[r] = real_at(block.precision, factors, r * target->count);
            to[r] = real_at(block.precision, sums, (done + r) * width);
        }
        loops->multiply(to, from, (int)count, near->values + block.start, target->count, (int)width, false);
    }
}

static void add_to_columns(const near_matrix *near, local_index c, int vectors, const void *sums,
                           double complex *y) {
    const layout *l = near->layout;
    const precision p = near->blocks[c].precision;
    const size_t padded = near->blocks[c].padded;
    for (int v = 0; v < vectors; v++) {
        size_t at = 4 * padded * v;
        for (size_t n = l->near_first[c]; n < l->near_first[c + 1]; n++) {
            const cell *source = &l->cells[l->near[n]];
            for (size_t j = source->first; j < (size_t)source->first + source->count; j++, at++)
                y[j * vectors + v] +=
                    CMPLX(real_get(p, sums, at) - real_get(p, sums, at + 3 * padded),
                          real_get(p, sums, at + padded) + real_get(p, sums, at + 2 * padded));
        }
    }
}

void blocks_multiply_transposed(const near_matrix *near, int vectors, const double complex *x,
                                double complex *y) {
    const row_loops *loops[] = {SIMD_SELECT(row_loops, SINGLE), SIMD_SELECT(row_loops, DOUBLE)};
#pragma omp parallel for num_threads(near->team->threads) schedule(static, 1) ordered
    for (local_index c = 0; c < near->layout->owned_cells; c++) {
        weigh_rows(near, loops[near->blocks[c].precision], c, vectors, x, thread_work(near));
#pragma omp ordered
        add_to_columns(near, c, vectors, thread_work(near), y);
    }
}
