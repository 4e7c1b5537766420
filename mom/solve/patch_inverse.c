#include "solve/patch_inverse.h"

#include "solve/algebra.h"

#include <omp.h>
#include <string.h>

/* Vectors that are applied at once: as many as a step of GMRES has. */
enum { MOST_VECTORS = 8 };

/* Patches that a thread applies at a time, so that scheduling costs little. Chosen, not fitted. */
enum { APPLIED_CHUNK = 16 };

/* Patches begin at multiples of a vector of AVX2, and threads' workspaces at those of a cache line. */
enum { PATCH_ALIGNMENT = 32, LINE_ENTRIES = 64 / sizeof(double complex) };

/* An inverse is kept if rounding leaves it about two digits. Chosen, not fitted. */
static const double worst_rounding = 0.01;

/* The columns of a patch's inverse that belong to its core are `scale` times those stored. */
typedef struct patch_solution {
    size_t start; /* bytes into patch_inverse.entries */
    precision precision;
    double scale;
} patch_solution;

typedef struct patch_inverse {
    team *team;
    pool *owner;
    local_index rows;
    patch_set set;
    patch_solution *solutions;
    char *entries;
    double complex *work; /* for each thread */

    /* Only with rims. Both arrays hold the vectors of one row together. */
    route *overlap; /* items: the rows; slots: the members of all patches */
    double complex *parts, *sums;
    int reserved;
} patch_inverse;

typedef struct solve_space {
    double complex *matrix;
    void *factors;
    double *scales;
    int *pivots;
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

/* A singular patch is only scaled by its diagonal. */
static void solve_patch(const solve_space *s, const patch *at, void *inverse, patch_solution *solution) {
    const precision p = solution->precision;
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
    for (int j = 0; j < at->core; j++)
        for (int i = 0; i < n; i++)
            complex_set(p, inverse, i + j * n,
                        s->scales[i] * s->scales[j] / solution->scale * complex_get(p, inverse, i + j * n));
}

static acefmm_status solve_patches(patch_inverse *m, const patch_reader *reader) {
    SCRATCH(scratch);
    const int threads = m->team->threads, most = m->set.most_members;
    solve_space *spaces = NULL;
    TRY(NEW(&scratch, spaces, threads));
    for (solve_space *s = spaces; s < spaces + threads; s++) {
        TRY(NEW(&scratch, s->matrix, most * most));
        TRY(NEW_BYTES(&scratch, s->factors, most * most, complex_bytes(DOUBLE)));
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

static size_t work_entries(const patch_set *set) {
    return round_up((size_t)(set->most_core + set->most_members) * MOST_VECTORS, LINE_ENTRIES);
}

static void apply_patch(const patch_inverse *m, local_index number, int vectors, const double complex *x,
                        double complex *y) {
    const patch *at = &m->set.patches[number];
    const patch_solution *solution = &m->solutions[number];
    const local_index *members = m->set.members + at->first;
    const precision p = solution->precision;
    void *in = m->work + omp_get_thread_num() * work_entries(&m->set);
    void *out = (double complex *)in + at->core * vectors;
    double sizes[MOST_VECTORS]; /* keep x within the range of single precision */
    for (int v = 0; v < vectors; v++) {
        const double complex *column = x + (size_t)v * m->rows;
        sizes[v] = DBL_MIN;
        for (int i = 0; i < at->core; i++) sizes[v] = MAX(larger_part(column[members[i]]), sizes[v]);
        const double factor = 1 / sizes[v];
        for (int i = 0; i < at->core; i++) complex_set(p, in, i + v * at->core, factor * column[members[i]]);
    }
    complex_product(p, "NN", at->count, vectors, at->core, 1, m->entries + solution->start, at->count, in,
                    at->core, 0, out, at->count);
    for (int v = 0; v < vectors; v++)
        for (int i = 0; i < at->count; i++) {
            double complex *to =
                m->overlap ? &m->parts[(at->first + i) * vectors + v] : &y[members[i] + (size_t)v * m->rows];
            *to = sizes[v] * solution->scale * complex_get(p, out, i + v * at->count);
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
                                   const precision *precisions, linear_map *map) {
    const matrix_entries *matrix = reader->matrix;
    patch_inverse *m = NULL;
    TRY(NEW(owner, m, 1));
    *m = (patch_inverse){.team = matrix->team, .owner = owner, .rows = matrix->rows, .set = *set};
    if (reader->entries.origins) TRY(overlap_create(m, reader->entries.origins));
    TRY(NEW(owner, m->solutions, set->count));
    size_t bytes = 0;
    for (local_index i = 0; i < set->count; i++) {
        m->solutions[i] = (patch_solution){.start = bytes, .precision = precisions[i]};
        bytes += round_up(complex_bytes(precisions[i]) * set->patches[i].count * set->patches[i].core,
                          PATCH_ALIGNMENT);
    }
    TRY(NEW(owner, m->entries, bytes));
    TRY(NEW(owner, m->work, m->team->threads * work_entries(set)));
    TRY(solve_patches(m, reader));
    *map = (linear_map){m->team, matrix->rows, matrix->total, m, apply};
    return team_check(m->team);
}
