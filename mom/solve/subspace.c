#include "solve/subspace.h"

#include "solve/algebra.h"

#include <omp.h>
#include <string.h>

/* BLAS works on tiles of rows. For sums over rows, threads take stripes of tiles that each have their own. A
   tile of a wide panel takes 128 kB in single precision, to stay in the second-level cache, and the stripes
   bound the threads that can help. Memory is taken a panel of columns at a time. Chosen, not fitted; to fit
   them, compare step_seconds.solve less the products in the report of a long solve. */
enum { TILE_ROWS = 512, MOST_STRIPES = 64, NARROW_PANEL = 8, WIDE_PANEL = 32 };

typedef struct span {
    local_index first, count;
} span;

/* A thread's workspace: a tile, and a panel's products with it. */
static size_t workspace_entries(const subspace *v) {
    return (size_t)(TILE_ROWS + WIDE_PANEL) * v->widest;
}

acefmm_status subspace_create(team *t, pool *owner, local_index rows, precision p, int widest, subspace *v) {
    *v = (subspace){.team = t, .owner = owner, .rows = rows, .precision = p, .widest = widest};
    v->panel_width = widest > NARROW_PANEL ? WIDE_PANEL : NARROW_PANEL;
    return NEW_BYTES(owner, v->tiles, t->threads * workspace_entries(v), complex_bytes(p));
}

acefmm_status subspace_grow(subspace *v, int count) {
    while (v->panel_count * v->panel_width < (size_t)v->size + count) {
        TRY(GROW(v->owner, v->panels, v->panel_capacity, v->panel_count + 1));
        TRY(NEW_BYTES(v->owner, v->panels[v->panel_count], (size_t)v->rows * v->panel_width,
                      complex_bytes(v->precision)));
        v->panel_count++;
    }
    v->size += count;
    return ACEFMM_SUCCESS;
}

static void *entry_at(const subspace *v, local_index row, int column) {
    return complex_at(v->precision, v->panels[column / v->panel_width],
                      (size_t)(column % v->panel_width) * v->rows + row);
}

/* How many of the columns from `column` to `end` - 1 lie in one panel. */
static int run_length(const subspace *v, int column, int end) {
    return MIN(end - column, v->panel_width - column % v->panel_width);
}

static void *thread_tile(const subspace *v) {
    return complex_at(v->precision, v->tiles, omp_get_thread_num() * workspace_entries(v));
}

static void *tile_column(const subspace *v, const void *tile, int j) {
    return complex_at(v->precision, tile, (size_t)j * TILE_ROWS);
}

static int tile_count(const subspace *v) {
    return (int)(round_up(v->rows, TILE_ROWS) / TILE_ROWS);
}

static span tile_rows(const subspace *v, int tile) {
    return (span){tile * TILE_ROWS, MIN(TILE_ROWS, v->rows - tile * TILE_ROWS)};
}

void subspace_read(const subspace *v, int j, double complex *x) {
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int t = 0; t < tile_count(v); t++) {
        const span rows = tile_rows(v, t);
        complex_load(v->precision, x + rows.first, 1, entry_at(v, rows.first, j), rows.count);
    }
}

void subspace_write(subspace *v, int j, double factor, const double complex *x) {
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int t = 0; t < tile_count(v); t++) {
        const span rows = tile_rows(v, t);
        complex_store(v->precision, entry_at(v, rows.first, j), factor, x + rows.first, rows.count);
    }
}

/* Makes room for `count` columns of factors. */
static acefmm_status factors_reserve(subspace *v, int used, int count) {
    return GROW(v->owner, v->factors, v->factor_bytes, (size_t)used * count * complex_bytes(v->precision));
}

/* The thread's tile = V(rows, first .. first + used - 1) factors. */
static void *combine_tile(const subspace *v, span rows, int first, int used, int count) {
    void *tile = thread_tile(v);
    memset(tile, 0, (size_t)TILE_ROWS * count * complex_bytes(v->precision));
    for (int j = 0, run = 0; j < used; j += run) {
        run = run_length(v, first + j, first + used);
        complex_product(v->precision, "NN", rows.count, count, run, 1, entry_at(v, rows.first, first + j),
                        v->rows, complex_at(v->precision, v->factors, j), used, 1, tile, TILE_ROWS);
    }
    return tile;
}

acefmm_status subspace_combine(subspace *v, int used, const double complex *h, int leading, int count,
                               double complex *y) {
    SCRATCH(scratch);
    double *scales = NULL; /* h may be out of the range of single precision */
    TRY(NEW(&scratch, scales, count));
    TRY(factors_reserve(v, used, count));
    for (int j = 0; j < count; j++) {
        scales[j] = MAX(complex_norm(used, h + (size_t)j * leading), DBL_MIN);
        complex_store(v->precision, complex_at(v->precision, v->factors, (size_t)j * used), 1 / scales[j],
                      h + (size_t)j * leading, used);
    }
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int t = 0; t < tile_count(v); t++) {
        const span rows = tile_rows(v, t);
        const void *tile = combine_tile(v, rows, 0, used, count);
        for (int j = 0; j < count; j++)
            complex_load(v->precision, y + (size_t)j * v->rows + rows.first, scales[j],
                         tile_column(v, tile, j), rows.count);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status subspace_transform(subspace *v, int used, const double complex *h, int replaced, int count) {
    TRY(factors_reserve(v, used, count));
    complex_store(v->precision, v->factors, 1, h, (size_t)used * count);
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int t = 0; t < tile_count(v); t++) {
        const span rows = tile_rows(v, t);
        const void *tile = combine_tile(v, rows, v->size - used, used, count);
        for (int j = 0; j < count; j++)
            memcpy(entry_at(v, rows.first, v->size - replaced + j), tile_column(v, tile, j),
                   rows.count * complex_bytes(v->precision));
    }
    v->size += count - replaced;
    return ACEFMM_SUCCESS;
}

static void project_tile(const subspace *v, span rows, int count, double complex *sums) {
    void *tile = thread_tile(v), *products = tile_column(v, tile, v->widest);
    for (int j = 0; j < count; j++)
        memcpy(tile_column(v, tile, j), entry_at(v, rows.first, v->size - count + j),
               rows.count * complex_bytes(v->precision));
    for (int first = 0; first < v->size; first += v->panel_width) {
        const int run = run_length(v, first, v->size);
        complex_product(v->precision, "CN", run, count, rows.count, 1, entry_at(v, rows.first, first),
                        v->rows, tile, TILE_ROWS, 0, products, run);
        for (int j = 0; j < count; j++)
            for (int i = 0; i < run; i++)
                sums[first + i + (size_t)j * v->size] += complex_get(v->precision, products, i + j * run);
    }
}

int subspace_stripes(local_index rows) {
    return (int)MIN(round_up(rows, TILE_ROWS) / TILE_ROWS, MOST_STRIPES);
}

acefmm_status subspace_project(subspace *v, int count, double complex *sums) {
    const int tiles = tile_count(v), stripes = subspace_stripes(v->rows);
    const size_t entries = (size_t)v->size * count;
    TRY(GROW(v->owner, v->partial_sums, v->partial_capacity, stripes * entries));
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int s = 0; s < stripes; s++) {
        double complex *partial = v->partial_sums + s * entries;
        memset(partial, 0, entries * sizeof *partial);
        for (int t = s * tiles / stripes; t < (s + 1) * tiles / stripes; t++)
            project_tile(v, tile_rows(v, t), count, partial);
    }
    memset(sums, 0, entries * sizeof *sums);
    for (int s = 0; s < stripes; s++)
        for (size_t i = 0; i < entries; i++) sums[i] += v->partial_sums[s * entries + i];
    return ACEFMM_SUCCESS;
}
