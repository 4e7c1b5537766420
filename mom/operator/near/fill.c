/* The values of the near blocks, from the basis's integrals. */
#include "operator/near/storage.h"

#include <omp.h>

/* Rows that are integrated at once: enough to share most triangles, few enough to bound the workspace.
   Chosen, not fitted; the line "fill" of bench_operator_speed shows the effect. */
enum { BAND_ROWS = 128 };

typedef struct filling {
    const near_matrix *near;
    const function_set *functions; /* by column */
    integrator how;
    const sparse_rows *added; /* or null */
} filling;

/* One thread's. */
typedef struct fill_space {
    local_index *columns;
    void *band; /* by columns */
    sparse_entry *entries;
    int64_t lost; /* added entries that had no place */
} fill_space;

/* Where a column stands among a block's, or -1. */
static local_index place_of(local_index column, selection columns) {
    local_index low = 0;
    for (local_index left = columns.count; left > 1; left -= left / 2)
        low += columns.indices[low + left / 2] <= column ? left / 2 : 0;
    return columns.count > 0 && columns.indices[low] == column ? low : -1;
}

static void add_to_band(const sparse_rows *added, selection tests, selection sources, precision p,
                        fill_space *s) {
    for (local_index i = 0; i < tests.count; i++) {
        const int count = added->list(added->context, tests.first + i, s->entries);
        for (const sparse_entry *e = s->entries; e < s->entries + count; e++) {
            const local_index j = place_of(e->index, sources);
            const size_t at = 2 * ((size_t)j * tests.count + i);
            if (j >= 0) real_set(p, s->band, at, real_get(p, s->band, at) + e->value);
            s->lost += j < 0;
        }
    }
}

static void integrate_cell(const filling *f, local_index c, fill_space *s) {
    const cell *target = &f->near->layout->cells[c];
    const precision p = f->near->blocks[c].format.precision;
    const selection sources = {f->functions, s->columns, 0, block_columns(f->near, c, s->columns)};
    for (local_index done = 0; done < target->count; done += BAND_ROWS) {
        const selection tests = {f->functions, NULL, target->first + done,
                                 MIN(BAND_ROWS, target->count - done)};
        integrator_fill(&f->how, omp_get_thread_num(), tests, sources, p, s->band, tests.count);
        if (f->added) add_to_band(f->added, tests, sources, p, s);
        for (local_index i = 0; i < tests.count; i++)
            block_set_row(f->near, omp_get_thread_num(), c, tests.first + i, p,
                          real_at(p, s->band, 2 * (size_t)i), tests.count);
    }
}

static acefmm_status integrate_cells(const filling *f) {
    SCRATCH(scratch);
    const near_matrix *near = f->near;
    const int threads = near->team->threads;
    fill_space *spaces = NULL;
    TRY(NEW(&scratch, spaces, threads));
    for (fill_space *s = spaces; s < spaces + threads; s++) {
        TRY(NEW(&scratch, s->columns, near->most_columns));
        TRY(NEW_BYTES(&scratch, s->band, (size_t)near->most_columns * MIN(near->most_rows, BAND_ROWS),
                      sizeof(double complex)));
        TRY(NEW(&scratch, s->entries, f->added ? f->added->longest : 0));
    }
    int64_t lost = 0;
#pragma omp parallel num_threads(threads) reduction(+ : lost)
    {
        fill_space own = spaces[omp_get_thread_num()];
#pragma omp for schedule(dynamic)
        for (local_index c = 0; c < near->layout->owned_cells; c++) integrate_cell(f, c, &own);
        lost += own.lost;
    }
    if (lost > 0)
        return FAIL(ACEFMM_ERROR_LIBRARY, "%lld entries lie outside the near matrix", (long long)lost);
    return ACEFMM_SUCCESS;
}

acefmm_status near_integrate(near_matrix *near, const function_set *by_column, const sparse_rows *added) {
    SCRATCH(scratch);
    const basis_operations *basis = near->functions.basis;
    filling f = {near, by_column, .added = added};
    if (!basis->has_singular_integrals)
        return FAIL(ACEFMM_ERROR_STATE,
                    "the library has no singular integrals for %s: give the near values by an entry function "
                    "or as rows",
                    basis->name);
    TRY(near_clear_values(near));
    TRY(integrator_create(&scratch, basis, near->k, near->tolerance, near->team->threads, &f.how));
    TRY(integrate_cells(&f));
    TRY(integrator_verdict(&f.how));
    TRY(team_check(near->team));
    near->origin = added ? VALUES_HOST : VALUES_LIBRARY;
    return ACEFMM_SUCCESS;
}

part_bytes near_bytes(const near_matrix *near, int vectors) {
    const layout *l = near->layout;
    const double values = (double)near->bytes, threads = near->team->threads;
    const double vector = ((double)near->columns + 2.0 * l->ghosts) * sizeof(double complex);
    const double copies =
        near->columns > l->owned ? (double)near->columns * (double)near->functions.record_bytes : 0;
    double band = 0;
    for (local_index c = 0; c < l->owned_cells; c++)
        band = fmax(band, 2.0 * (double)real_bytes(near->blocks[c].format.precision) *
                              near->blocks[c].columns * MIN(l->cells[c].count, BAND_ROWS));
    const int more = MAX(0, vectors - near->reserved);
    const double work = more > 0 ? (double)(near_work_bytes(near, vectors) - near->work_bytes) : 0;
    return (part_bytes){.to_come = values + more * vector + threads * work,
                        .set_up = copies + fmin(threads * band, 2 * values),
                        .steady = values + vectors * vector};
}
