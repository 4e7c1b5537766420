/* Products go through base/rows.h, which takes the tiles as they lie. With so few columns on the other side,
   BLAS spent as long copying them as multiplying. */
#include "solve/subspace.h"

#include "solve/algebra.h"

#include <omp.h>
#include <string.h>

/* A tile of a wide panel takes 24 kB in single precision, to stay in the first cache. For sums over rows,
   threads take stripes of tiles that each have their own, which bounds the threads that can help. Chosen, not
   fitted; to fit them, compare step_seconds.solve less the products in the report of a long solve. */
enum { TILE_ROWS = 128, TILE_REALS = 2 * TILE_ROWS, MOST_STRIPES = 64, NARROW_PANEL = 6, WIDE_PANEL = 24 };

/* Columns of a result that are made at a time. */
enum { BATCH = 12 };

/* Numbers are [tile][column][row][real, imaginary], and zero past the last row. */
typedef struct subspace_panel {
    void *numbers;
    float *steps; /* [tile][column] of a short panel; otherwise null */
} subspace_panel;

typedef struct span {
    local_index first, count;
} span;

static int panel_width_for(int widest) {
    return widest > 2 ? WIDE_PANEL : NARROW_PANEL;
}

/* A thread's workspace, in columns of a tile: a short panel's, then the products with real and with imaginary
   factors, or as many reals of a projection. */
static size_t workspace_columns(const subspace *v) {
    return WIDE_PANEL + 3 * round_up(v->widest, MOST_LANES);
}

acefmm_status subspace_create(team *t, pool *owner, local_index rows, precision p, int widest, subspace *v) {
    *v = (subspace){.team = t, .owner = owner, .rows = rows, .precision = p, .widest = widest};
    v->loops = SIMD_SELECT(row_loops, p);
    v->panel_width = panel_width_for(widest);
    return NEW_BYTES(owner, v->tiles, t->threads * workspace_columns(v) * TILE_ROWS, complex_bytes(p));
}

static int tile_count(const subspace *v) {
    return (int)(round_up(v->rows, TILE_ROWS) / TILE_ROWS);
}

static span tile_rows(const subspace *v, int tile) {
    return (span){tile * TILE_ROWS, MIN(TILE_ROWS, v->rows - tile * TILE_ROWS)};
}

static size_t panel_reals(const subspace *v) {
    return (size_t)tile_count(v) * v->panel_width * TILE_REALS;
}

acefmm_status subspace_grow(subspace *v, int count) {
    while (v->panel_count * v->panel_width < (size_t)v->size + count) {
        TRY(GROW(v->owner, v->panels, v->panel_capacity, v->panel_count + 1));
        v->panels[v->panel_count] = (subspace_panel){0};
        TRY(NEW_BYTES(v->owner, v->panels[v->panel_count].numbers, panel_reals(v), real_bytes(v->precision)));
        v->panel_count++;
    }
    v->size += count;
    return ACEFMM_SUCCESS;
}

void subspace_clear(subspace *v) {
    size_t kept = 0;
    for (const subspace_panel *panel = v->panels; panel < v->panels + v->panel_count; panel++) {
        if (panel->steps)
            pool_drop(v->owner, panel->numbers);
        else
            v->panels[kept++] = *panel;
    }
    v->panel_count = kept;
    v->size = v->settled = 0;
}

static void *tile_column(const subspace *v, const void *tile, int j) {
    return real_at(v->precision, tile, (size_t)j * TILE_REALS);
}

static void *thread_tile(const subspace *v) {
    return tile_column(v, v->tiles, omp_get_thread_num() * (int)workspace_columns(v));
}

static size_t place_of(const subspace *v, int tile, int column) {
    return (size_t)tile * v->panel_width + column % v->panel_width;
}

/* Of a column that is not short. */
static void *stored_tile(const subspace *v, int tile, int column) {
    return real_at(v->precision, v->panels[column / v->panel_width].numbers,
                   place_of(v, tile, column) * TILE_REALS);
}

/* Of `count` columns of one panel. Short ones are widened into the thread's workspace. */
static const void *read_tile(const subspace *v, int tile, int column, int count) {
    const subspace_panel *panel = &v->panels[column / v->panel_width];
    const size_t place = place_of(v, tile, column);
    if (!panel->steps) return stored_tile(v, tile, column);
    v->loops->widen(thread_tile(v), (const int16_t *)panel->numbers + place * TILE_REALS,
                    panel->steps + place, count, TILE_REALS);
    return thread_tile(v);
}

/* How many of the columns from `column` to `end` - 1 lie in one panel. */
static int run_length(const subspace *v, int column, int end) {
    return MIN(end - column, v->panel_width - column % v->panel_width);
}

/* Its room goes to the end of the list, for later columns. */
static acefmm_status shorten_panel(subspace *v, size_t number) {
    const size_t reals = panel_reals(v);
    int16_t *numbers = NULL;
    TRY(GROW(v->owner, v->panels, v->panel_capacity, v->panel_count + 1));
    TRY(NEW(v->owner, numbers, reals + reals / TILE_REALS * sizeof(float) / sizeof *numbers));
    float *steps = (float *)(numbers + reals);
    const subspace_panel old = v->panels[number];
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (size_t i = 0; i < reals / TILE_REALS; i++)
        steps[i] = v->loops->shorten(numbers + i * TILE_REALS, (const float *)old.numbers + i * TILE_REALS,
                                     TILE_REALS);
    v->panels[number] = (subspace_panel){numbers, steps};
    v->panels[v->panel_count++] = old;
    return ACEFMM_SUCCESS;
}

acefmm_status subspace_settle(subspace *v, int count) {
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int t = 0; t < tile_count(v); t++)
        for (int j = v->settled; j < count; j++) {
            int16_t numbers[TILE_REALS];
            const float step = v->loops->shorten(numbers, stored_tile(v, t, j), TILE_REALS);
            v->loops->widen(stored_tile(v, t, j), numbers, &step, 1, TILE_REALS);
        }
    for (; v->settled < count; v->settled++)
        if ((v->settled + 1) % v->panel_width == 0)
            TRY(shorten_panel(v, (size_t)(v->settled / v->panel_width)));
    return ACEFMM_SUCCESS;
}

double subspace_bytes(local_index rows, precision p, int widest, int size, int settled) {
    const int width = panel_width_for(widest), shortened = settled / width * width;
    const size_t others = round_up(size - shortened, width) + (shortened > 0 ? width : 0);
    return (double)round_up(rows, TILE_ROWS) *
           (double)(shortened * 2 * sizeof(int16_t) + others * complex_bytes(p));
}

void subspace_read(const subspace *v, int j, double complex *x) {
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int t = 0; t < tile_count(v); t++) {
        const span rows = tile_rows(v, t);
        complex_load(v->precision, x + rows.first, 1, read_tile(v, t, j, 1), rows.count);
    }
}

void subspace_write(subspace *v, int j, double factor, const double complex *x) {
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int t = 0; t < tile_count(v); t++) {
        const span rows = tile_rows(v, t);
        complex_store(v->precision, stored_tile(v, t, j), factor, x + rows.first, rows.count);
    }
}

/* factors[column][real, imaginary][used] = h, whose columns are first divided by `scales` unless that is
 * null. */
static acefmm_status set_factors(subspace *v, int used, const double complex *h, int leading, int count,
                                 const double *scales) {
    TRY(GROW(v->owner, v->factors, v->factor_bytes, (size_t)used * count * complex_bytes(v->precision)));
    for (size_t j = 0; j < (size_t)count; j++)
        for (size_t i = 0; i < (size_t)used; i++) {
            const double complex factor = scales ? h[i + j * leading] / scales[j] : h[i + j * leading];
            real_set(v->precision, v->factors, 2 * j * used + i, creal(factor));
            real_set(v->precision, v->factors, (2 * j + 1) * used + i, cimag(factor));
        }
    return ACEFMM_SUCCESS;
}

/* Returns the `count` columns of V(tile, first .. first + used - 1) factors, which lie two columns apart. */
static void *combine_tile(const subspace *v, int tile, int first, int used, int count) {
    void *sums = tile_column(v, thread_tile(v), WIDE_PANEL), *to[2 * BATCH];
    const void *from[2 * BATCH];
    if (used == 0) memset(sums, 0, 2 * (size_t)count * TILE_ROWS * complex_bytes(v->precision));
    for (int j = 0, run = 0; j < used; j += run) {
        run = run_length(v, first + j, first + used);
        const void *columns = read_tile(v, tile, first + j, run);
        for (int done = 0; done < 2 * count; done += 2 * BATCH) {
            const int parts = MIN(2 * BATCH, 2 * count - done);
            for (int i = 0; i < parts; i++) {
                to[i] = tile_column(v, sums, done + i);
                from[i] = real_at(v->precision, v->factors, (size_t)(done + i) * used + j);
            }
            v->loops->multiply(to, from, parts, columns, run, TILE_REALS, j > 0);
        }
    }
    for (int j = 0; j < count; j++)
        v->loops->add_turned(tile_column(v, sums, 2 * j), tile_column(v, sums, 2 * j + 1), TILE_ROWS);
    return sums;
}

acefmm_status subspace_combine(subspace *v, int used, const double complex *h, int leading, int count,
                               double complex *y) {
    SCRATCH(scratch);
    double *scales = NULL; /* h may be out of the range of single precision */
    TRY(NEW(&scratch, scales, count));
    for (int j = 0; j < count; j++) scales[j] = MAX(complex_norm(used, h + (size_t)j * leading), DBL_MIN);
    TRY(set_factors(v, used, h, leading, count, scales));
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int t = 0; t < tile_count(v); t++) {
        const span rows = tile_rows(v, t);
        const void *tile = combine_tile(v, t, 0, used, count);
        for (int j = 0; j < count; j++)
            complex_load(v->precision, y + (size_t)j * v->rows + rows.first, scales[j],
                         tile_column(v, tile, 2 * j), rows.count);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status subspace_transform(subspace *v, int used, const double complex *h, int replaced, int count) {
    TRY(set_factors(v, used, h, used, count, NULL));
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int t = 0; t < tile_count(v); t++) {
        const void *tile = combine_tile(v, t, v->size - used, used, count);
        for (int j = 0; j < count; j++)
            memcpy(stored_tile(v, t, v->size - replaced + j), tile_column(v, tile, 2 * j),
                   TILE_ROWS * complex_bytes(v->precision));
    }
    v->size += count - replaced;
    return ACEFMM_SUCCESS;
}

/* The columns of W y, each followed by j times itself, make a matrix that z multiplies as reals. */
static void update_tile(const subspace *v, int tile, int used, int rank, const void *z) {
    void *matrix = combine_tile(v, tile, v->size - used, used, rank), *to[2 * BATCH];
    const void *from[2 * BATCH];
    for (int r = 0; r < rank; r++) {
        void *turned = memset(tile_column(v, matrix, 2 * r + 1), 0, TILE_ROWS * complex_bytes(v->precision));
        v->loops->add_turned(turned, tile_column(v, matrix, 2 * r), TILE_ROWS);
    }
    for (int done = 0; done < used; done += 2 * BATCH) {
        const int count = MIN(2 * BATCH, used - done);
        for (int i = 0; i < count; i++) {
            to[i] = stored_tile(v, tile, v->size - used + done + i);
            from[i] = complex_at(v->precision, z, (size_t)(done + i) * rank);
        }
        v->loops->multiply(to, from, count, matrix, 2 * rank, TILE_REALS, true);
    }
}

acefmm_status subspace_update(subspace *v, int used, int rank, const double complex *y,
                              const double complex *z) {
    SCRATCH(scratch);
    void *stored = NULL;
    TRY(set_factors(v, used, y, used, rank, NULL));
    TRY(NEW_BYTES(&scratch, stored, rank * used, complex_bytes(v->precision)));
    complex_store(v->precision, stored, 1, z, (size_t)rank * used);
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int t = 0; t < tile_count(v); t++) update_tile(v, t, used, rank, stored);
    return ACEFMM_SUCCESS;
}

/* The conjugate of a + jb times w is a w + b (-jw), so a column of V, read as reals, goes through the matrix
   [row][w, -jw][column of W]. It has `width` reals a line. */
static void arrange_last(const subspace *v, int tile, int count, size_t width, void *matrix) {
    const precision p = v->precision;
    memset(matrix, 0, TILE_REALS * width * real_bytes(p));
    for (int j = 0; j < count; j++) {
        const void *w = stored_tile(v, tile, v->size - count + j);
        for (size_t i = 0; i < TILE_REALS; i += 2) {
            const double re = real_get(p, w, i), im = real_get(p, w, i + 1);
            complex_set(p, matrix, i * width / 2 + j, CMPLX(re, im));
            complex_set(p, matrix, (i + 1) * width / 2 + j, CMPLX(im, -re));
        }
    }
}

/* sums[column of V][column of W] */
static void project_tile(const subspace *v, int tile, int count, double complex *sums) {
    const precision p = v->precision;
    const size_t width = round_up(2 * (size_t)count, v->loops->lanes);
    void *matrix = tile_column(v, thread_tile(v), WIDE_PANEL), *to[WIDE_PANEL];
    const void *from[WIDE_PANEL];
    arrange_last(v, tile, count, width, matrix);
    for (int i = 0; i < WIDE_PANEL; i++) to[i] = real_at(p, matrix, (TILE_REALS + i) * width);
    for (int first = 0; first < v->size; first += v->panel_width) {
        const int run = run_length(v, first, v->size);
        const void *columns = read_tile(v, tile, first, run);
        for (int i = 0; i < run; i++) from[i] = tile_column(v, columns, i);
        v->loops->multiply(to, from, run, matrix, TILE_REALS, (int)width, false);
        for (int i = 0; i < run; i++)
            for (int j = 0; j < count; j++) sums[(size_t)(first + i) * count + j] += complex_get(p, to[i], j);
    }
}

int subspace_stripes(local_index rows) {
    return (int)MIN(round_up(rows, 4 * TILE_ROWS) / (4 * TILE_ROWS), MOST_STRIPES);
}

acefmm_status subspace_project(subspace *v, int count, double complex *sums) {
    const int64_t tiles = tile_count(v), stripes = subspace_stripes(v->rows);
    const size_t entries = (size_t)v->size * count;
    TRY(GROW(v->owner, v->partial_sums, v->partial_capacity, stripes * entries));
#pragma omp parallel for num_threads(v->team->threads) schedule(static)
    for (int s = 0; s < stripes; s++) {
        double complex *partial = v->partial_sums + s * entries;
        memset(partial, 0, entries * sizeof *partial);
        for (int64_t t = s * tiles / stripes; t < (s + 1) * tiles / stripes; t++)
            project_tile(v, (int)t, count, partial);
    }
    memset(sums, 0, entries * sizeof *sums);
    for (int s = 0; s < stripes; s++)
        for (size_t i = 0; i < (size_t)v->size; i++)
            for (size_t j = 0; j < (size_t)count; j++)
                sums[i + j * v->size] += v->partial_sums[s * entries + i * count + j];
    return ACEFMM_SUCCESS;
}
