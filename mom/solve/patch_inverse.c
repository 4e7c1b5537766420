#include "solve/patch_inverse.h"

#include "base/rows.h"
#include "solve/algebra.h"

#include <omp.h>
#include <string.h>

/* Vectors that are applied at once: as many as a step of GMRES has. */
enum { MOST_VECTORS = 8 };

/* Patches that a thread applies at a time, so that scheduling costs little. Chosen, not fitted. */
enum { APPLIED_CHUNK = 16 };

/* Columns of a short inverse that are widened at a time, to stay in the first cache. */
enum { WIDENED_COLUMNS = 8 };

/* A cache line. */
enum { PATCH_ALIGNMENT = 64 };

/* An inverse is kept if rounding leaves it about two digits. Chosen, not fitted. */
static const double worst_rounding = 0.01;

/* The columns of a patch's inverse that belong to its core are `scale` times those stored, each of which is
   padded to whole vectors. Short ones are followed by their steps (base/rows.h). */
typedef struct patch_solution {
    size_t start; /* bytes into patch_inverse.entries */
    number_format format;
    double scale;
} patch_solution;

typedef struct patch_inverse {
    team *team;
    pool *owner;
    local_index rows;
    patch_set set;
    patch_solution *solutions;
    char *entries;
    const row_loops *loops[2]; /* by precision */
    double complex *work;      /* for each thread */

    /* Only with rims. Both arrays hold the vectors of one row together. */
    route *overlap; /* items: the rows; slots: the members of all patches */
    double complex *parts, *sums;
    int reserved;
} patch_inverse;

typedef struct solve_space {
    double complex *matrix;
    void *factors, *inverse, *column;
    double *scales;
    int *pivots;
    const row_loops *loops; /* of single precision */
} solve_space;

static double larger_part(double complex z) {
    return MAX(fabs(creal(z)), fabs(cimag(z)));
}

/* Makes the diagonal 1 in size, so that neither pivoting nor single precision sees the host's scaling. */
static void equilibrate(const solve_space *s, int n, precision p) {
    double largest = 0;
    for (int i = 0; i < n * n; i++) largest = MAX(larger_part(s->matrix[i]), largest);
    for (int i = 0; i < n; i++) {
        const double size = larger_part(s->matrix[i + i * n]);
        s->scales[i] = 1 / sqrt(size > 0 ? size : largest > 0 ? largest : 1);
    }
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            complex_set(p, s->factors, i + j * n, s->scales[i] * s->scales[j] * s->matrix[i + j * n]);
}

/* Whether the inverse of an equilibrated matrix is more than rounding errors. */
static bool is_meaningful(precision p, const void *inverse, int entries) {
    for (int i = 0; i < 2 * entries; i++)
        if (!(fabs(real_get(p, inverse, i)) < worst_rounding / epsilon_of(p))) return false;
    return true;
}

static size_t column_reals(int count) {
    return round_up(2 * (size_t)count, MOST_LANES);
}

size_t patch_inverse_bytes(const patch *at, number_format format) {
    const size_t reals = column_reals(at->count);
    const size_t column =
        format.is_short ? reals * sizeof(int16_t) + sizeof(float) : reals * real_bytes(format.precision);
    return round_up(column * at->core, PATCH_ALIGNMENT);
}

static float *steps_of(const patch *at, const void *stored) {
    return (float *)((const int16_t *)stored + column_reals(at->count) * at->core);
}

static void store_column(const solve_space *s, const patch *at, int j, const patch_solution *solution,
                         void *stored) {
    const precision p = solution->format.precision;
    const size_t reals = column_reals(at->count);
    void *column = solution->format.is_short ? memset(s->column, 0, reals * sizeof(float))
                                             : real_at(p, stored, j * reals);
    for (int i = 0; i < at->count; i++)
        complex_set(p, column, i,
                    s->scales[i] * s->scales[j] / solution->scale *
                        complex_get(p, s->inverse, i + j * at->count));
    if (solution->format.is_short)
        steps_of(at, stored)[j] = s->loops->shorten((int16_t *)stored + j * reals, column, reals);
}

/* A singular patch is only scaled by its diagonal. */
static void solve_patch(const solve_space *s, const patch *at, void *stored, patch_solution *solution) {
    const precision p = solution->format.precision;
    void *inverse = s->inverse;
    const int n = at->count;
    int info = 0;
    equilibrate(s, n, p);
    complex_identity(p, n, at->core, inverse);
    (p == SINGLE ? cgetrf_ : zgetrf_)(&n, &n, s->factors, &n, s->pivots, &info);
    if (info == 0)
        (p == SINGLE ? cgetrs_ : zgetrs_)("N", &n, &at->core, s->factors, &n, s->pivots, inverse, &n, &info,
                                          1);
    if (!is_meaningful(p, inverse, n * at->core)) complex_identity(p, n, at->core, inverse);

    solution->scale = square(s->scales[0]);
    for (int j = 0; j < at->core; j++) store_column(s, at, j, solution, stored);
}

static acefmm_status solve_patches(patch_inverse *m, const patch_reader *reader) {
    SCRATCH(scratch);
    const int threads = m->team->threads, most = m->set.most_members;
    solve_space *spaces = NULL;
    TRY(NEW(&scratch, spaces, threads));
    for (solve_space *s = spaces; s < spaces + threads; s++) {
        s->loops = m->loops[SINGLE];
        TRY(NEW(&scratch, s->matrix, most * most));
        TRY(NEW_BYTES(&scratch, s->factors, most * most, complex_bytes(DOUBLE)));
        TRY(NEW_BYTES(&scratch, s->inverse, most * m->set.most_core, complex_bytes(DOUBLE)));
        TRY(NEW_BYTES(&scratch, s->column, column_reals(most), sizeof(float)));
        TRY(NEW(&scratch, s->scales, most));
        TRY(NEW(&scratch, s->pivots, most));
    }
#pragma omp parallel for num_threads(threads) schedule(dynamic, PATCH_CHUNK)
    for (local_index i = 0; i < m->set.count; i++) {
        const int thread = omp_get_thread_num();
        const patch *at = &m->set.patches[i];
        patch_matrix(reader, thread, &m->set, at, spaces[thread].matrix);
        solve_patch(&spaces[thread], at, m->entries + m->solutions[i].start, &m->solutions[i]);
    }
    return ACEFMM_SUCCESS;
}

/* The real and imaginary parts of the vectors, their products, and widened columns. */
static size_t work_entries(const patch_set *set) {
    return (column_reals(set->most_members) * (2 * MOST_VECTORS + WIDENED_COLUMNS) +
            column_reals(set->most_core) * MOST_VECTORS) /
           2;
}

/* Leaves the product with vector v in out[2 v]. */
static void multiply_patch(const patch_inverse *m, local_index number, int vectors, const void *in,
                           void *out) {
    const patch *at = &m->set.patches[number];
    const number_format format = m->solutions[number].format;
    const precision p = format.precision;
    const row_loops *loops = m->loops[p];
    const size_t reals = column_reals(at->count);
    const void *stored = m->entries + m->solutions[number].start, *from[2 * MOST_VECTORS];
    void *widened = real_at(p, out, 2 * reals * vectors), *to[2 * MOST_VECTORS];
    for (int j = 0, run = 0; j < at->core; j += run) {
        run = format.is_short ? MIN(WIDENED_COLUMNS, at->core - j) : at->core;
        if (format.is_short)
            loops->widen(widened, (const int16_t *)stored + j * reals, steps_of(at, stored) + j, run, reals);
        for (size_t i = 0; i < 2 * (size_t)vectors; i++) {
            from[i] = real_at(p, in, i * at->core + j);
            to[i] = real_at(p, out, i * reals);
        }
        loops->multiply(to, from, 2 * vectors, format.is_short ? widened : stored, run, (int)reals, j > 0);
    }
    for (size_t v = 0; v < (size_t)vectors; v++)
        loops->add_turned(real_at(p, out, 2 * v * reals), real_at(p, out, (2 * v + 1) * reals), at->count);
}

static void apply_patch(const patch_inverse *m, local_index number, int vectors, const double complex *x,
                        double complex *y) {
    const patch *at = &m->set.patches[number];
    const patch_solution *solution = &m->solutions[number];
    const local_index *members = m->set.members + at->first;
    const precision p = solution->format.precision;
    void *in = m->work + omp_get_thread_num() * work_entries(&m->set);
    void *out = (double *)in + column_reals(at->core) * vectors;
    double sizes[MOST_VECTORS]; /* keep x within the range of single precision */
    for (size_t v = 0; v < (size_t)vectors; v++) {
        const double complex *column = x + v * m->rows;
        sizes[v] = DBL_MIN;
        for (int i = 0; i < at->core; i++) sizes[v] = MAX(larger_part(column[members[i]]), sizes[v]);
        const double factor = 1 / sizes[v];
        for (int i = 0; i < at->core; i++) {
            real_set(p, in, 2 * v * at->core + i, factor * creal(column[members[i]]));
            real_set(p, in, (2 * v + 1) * at->core + i, factor * cimag(column[members[i]]));
        }
    }
    multiply_patch(m, number, vectors, in, out);
    for (int i = 0; i < at->count; i++)
        for (size_t v = 0; v < (size_t)vectors; v++) {
            double complex *to =
                m->overlap ? &m->parts[(at->first + i) * vectors + v] : &y[members[i] + v * m->rows];
            *to = sizes[v] * solution->scale * complex_get(p, out, i + v * column_reals(at->count));
        }
}

static acefmm_status reserve(patch_inverse *m, int vectors) {
    if (!m->overlap || vectors <= m->reserved) return ACEFMM_SUCCESS;
    pool_drop(m->owner, m->parts);
    m->parts = NULL;
    m->reserved = 0;
    TRY(NEW(m->owner, m->parts, (m->set.member_count + m->rows) * vectors));
    m->sums = m->parts + m->set.member_count * vectors;
    TRY(route_reserve(m->overlap, vectors * sizeof *m->parts));
    TRY(team_check(m->team));
    m->reserved = vectors;
    return ACEFMM_SUCCESS;
}

static void add_parts(patch_inverse *m, int vectors, double complex *y) {
    memset(m->sums, 0, sizeof *m->sums * m->rows * vectors);
    route_add(m->overlap, (const double *)m->parts, (double *)m->sums, 2 * (size_t)vectors);
#pragma omp parallel for num_threads(m->team->threads) schedule(static)
    for (local_index i = 0; i < m->rows; i++)
        for (int v = 0; v < vectors; v++) y[i + (size_t)v * m->rows] = m->sums[(size_t)i * vectors + v];
}

static acefmm_status apply(void *context, int vectors, const double complex *x, double complex *y) {
    patch_inverse *m = context;
    if (m->overlap) TRY(team_check(m->team));
    TRY(reserve(m, MIN(vectors, MOST_VECTORS)));
    for (int first = 0; first < vectors; first += MOST_VECTORS) {
        const int count = MIN(MOST_VECTORS, vectors - first);
        const size_t offset = (size_t)first * m->rows;
#pragma omp parallel for num_threads(m->team->threads) schedule(dynamic, APPLIED_CHUNK)
        for (local_index i = 0; i < m->set.count; i++) apply_patch(m, i, count, x + offset, y + offset);
        if (m->overlap) add_parts(m, count, y + offset);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status overlap_create(patch_inverse *m, const address *origins) {
    SCRATCH(scratch);
    address *slots = NULL;
    TRY(NEW(&scratch, slots, m->set.member_count));
    for (size_t i = 0; i < m->set.member_count; i++) slots[i] = origins[m->set.members[i]];
    return route_create(m->team, m->owner, slots, (local_index)m->set.member_count, &m->overlap);
}

acefmm_status patch_inverse_create(pool *owner, const patch_reader *reader, const patch_set *set,
                                   const number_format *formats, linear_map *map) {
    const matrix_entries *matrix = reader->matrix;
    patch_inverse *m = NULL;
    TRY(NEW(owner, m, 1));
    *m = (patch_inverse){.team = matrix->team, .owner = owner, .rows = matrix->rows, .set = *set};
    for (precision p = SINGLE; p <= DOUBLE; p++) m->loops[p] = SIMD_SELECT(row_loops, p);
    if (reader->entries.origins) TRY(overlap_create(m, reader->entries.origins));
    TRY(NEW(owner, m->solutions, set->count));
    size_t bytes = 0;
    for (local_index i = 0; i < set->count; i++) {
        m->solutions[i] = (patch_solution){.start = bytes, .format = formats[i]};
        bytes += patch_inverse_bytes(&set->patches[i], formats[i]);
    }
    TRY(NEW(owner, m->entries, bytes));
    TRY(NEW(owner, m->work, m->team->threads * work_entries(set)));
    TRY(solve_patches(m, reader));
    *map = (linear_map){m->team, matrix->rows, matrix->total, m, apply};
    return team_check(m->team);
}
