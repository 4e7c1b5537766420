/* The matrix factored is S A S, with S = |diag A|^(-1/2) and the unknowns sorted by position. */
#include "solve/dense_lu.h"

#include "base/route.h"
#include "mesh/point_tree.h"
#include "solve/algebra.h"
#include "solve/cyclic.h"

#include <omp.h>

/* Rows on which the residual is measured, of which only the order of magnitude matters. Chosen. */
enum { SAMPLED_ROWS = 24 };

/* Single precision is tried first if the residual that it is expected to leave is within `worth_trying` times
   the one wanted; a miss costs half as much again as double alone. The condition is taken as
   `usual_condition`, and grows as the inverse square of k times the edge once that is under `coarse_edge`,
   where charges outweigh currents. Chosen, not fitted; to fit them, compare with dense_lu.residual on spheres
   of falling frequency, as in tests/solve/dense_lu.c. */
static const double worth_trying = 10, usual_condition = 1000, coarse_edge = 0.5;

/* A random right-hand side leaves a residual of about the rounding unit times the condition, which is also
   the error of a solution. Past this, it would show in the first two digits. */
static const double worst_residual = 1e-2;

typedef struct factors {
    cyclic_matrix matrix;
    local_index rows; /* of a vector */
    double *scales;   /* S, for those rows */
    route **to_grid;  /* for each column of the grid: from the rows of a vector to that column's */
} factors;

/* All unknowns, on every rank. */
typedef struct catalogue {
    team *team;
    const matrix_entries *matrix;
    entry_reader all;
    local_index *order; /* the unknown of each row and column */
    double mean_edge;   /* times |k| */
} catalogue;

static acefmm_status catalogue_create(pool *owner, catalogue *c) {
    SCRATCH(scratch);
    const matrix_entries *matrix = c->matrix;
    tree_point *points = NULL;
    double widths = 0;
    TRY(matrix->operations->open(matrix->context, owner, SCOPE_ALL, 0, &c->all));
    const local_index n = c->all.count;
    TRY(NEW(&scratch, points, n));
    TRY(NEW(owner, c->order, n));
    for (local_index i = 0; i < n; i++) {
        const unknown_description unknown = matrix->operations->describe(&c->all, i);
        points[i] = tree_point_at(unknown.anchor, i);
        widths += unknown.width;
    }
    c->mean_edge = cabs(matrix->k) * widths / n;
    point_tree_build(points, n);
    for (local_index i = 0; i < n; i++) c->order[i] = points[i].label;
    return ACEFMM_SUCCESS;
}

static acefmm_status list_unknowns(pool *owner, const catalogue *c, const cyclic_axis *axis,
                                   unknown_list *list) {
    local_index *indices = NULL;
    TRY(NEW(owner, indices, axis->count));
    for (int i = 0; i < axis->count; i++) indices[i] = c->order[cyclic_global(axis, i)];
    *list = (unknown_list){indices, 0, axis->count};
    return ACEFMM_SUCCESS;
}

static acefmm_status equilibrate(const catalogue *c, unknown_list tests, unknown_list sources, factors *f) {
    SCRATCH(scratch);
    const cyclic_matrix *a = &f->matrix;
    double *scales = NULL, *row_scales = NULL;
    TRY(NEW(&scratch, scales, a->size));
    TRY(NEW(&scratch, row_scales, tests.count));
    for (int j = 0; j < sources.count; j++)
        for (int i = 0; i < tests.count; i++)
            if (tests.indices[i] == sources.indices[j])
                scales[tests.indices[i]] = cabs(complex_get(a->precision, a->entries, i + j * a->leading));
    TRY(team_reduce(a->team, REDUCE_SUM, scales, a->size));
    for (int i = 0; i < a->size; i++) scales[i] = scales[i] > 0 ? 1 / sqrt(scales[i]) : 1;
    for (int i = 0; i < tests.count; i++) row_scales[i] = scales[tests.indices[i]];
    for (int i = 0; i < f->rows; i++) f->scales[i] = scales[c->all.first_owned + i];
#pragma omp parallel for num_threads(a->team->threads) schedule(static)
    for (int j = 0; j < sources.count; j++) {
        void *column = complex_at(a->precision, a->entries, j * a->leading);
        const double scale = scales[sources.indices[j]];
        for (int i = 0; i < tests.count; i++)
            complex_set(a->precision, column, i,
                        scale * row_scales[i] * complex_get(a->precision, column, i));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status routes_create(pool *owner, const catalogue *c, unknown_list tests, factors *f) {
    SCRATCH(scratch);
    const cyclic_axis *columns = &f->matrix.columns;
    address *origins = NULL;
    TRY(NEW(&scratch, origins, tests.count));
    for (int i = 0; i < tests.count; i++) origins[i] = c->all.origins[tests.indices[i]];
    TRY(NEW(owner, f->to_grid, columns->ranks));
    for (int q = 0; q < columns->ranks; q++)
        TRY(route_create(c->team, owner, origins, q == columns->place ? tests.count : 0, &f->to_grid[q]));
    return ACEFMM_SUCCESS;
}

static acefmm_status fill(pool *owner, const catalogue *c, factors *f) {
    SCRATCH(scratch);
    const cyclic_matrix *a = &f->matrix;
    unknown_list tests, sources;
    TRY(list_unknowns(&scratch, c, &a->rows, &tests));
    TRY(list_unknowns(&scratch, c, &a->columns, &sources));
#pragma omp parallel for num_threads(a->team->threads) schedule(dynamic)
    for (int j = 0; j < sources.count; j += CYCLIC_BLOCK) {
        const unknown_list some = {sources.indices + j, 0, MIN(CYCLIC_BLOCK, sources.count - j)};
        c->matrix->operations->fill(&c->all, omp_get_thread_num(), tests, some, a->precision,
                                    complex_at(a->precision, a->entries, j * a->leading), a->leading);
    }
    TRY(c->matrix->operations->verdict(&c->all));
    TRY(NEW(owner, f->scales, f->rows));
    TRY(equilibrate(c, tests, sources, f));
    return routes_create(owner, c, tests, f);
}

static void transpose(precision p, size_t rows, size_t columns, const void *from, void *to) {
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            complex_set(p, to, j + i * columns, complex_get(p, from, i + j * rows));
}

/* Routes move rows: `share` vectors at a time, to one column of the grid. */
static acefmm_status apply_inverse(void *context, int vectors, const double complex *b, double complex *x) {
    if (vectors == 0) return ACEFMM_SUCCESS;
    SCRATCH(scratch);
    const factors *f = context;
    const cyclic_matrix *a = &f->matrix;
    const precision p = a->precision;
    const int share = (vectors - 1) / a->columns.ranks + 1;
    const size_t row_bytes = share * complex_bytes(p), rows = f->rows;
    void *mine = NULL, *arrived = NULL, *solved = NULL;
    TRY(NEW_BYTES(&scratch, mine, rows, row_bytes));
    TRY(NEW_BYTES(&scratch, arrived, a->leading, row_bytes));
    TRY(NEW_BYTES(&scratch, solved, a->leading, row_bytes));
    for (int q = 0; q < a->columns.ranks; q++) TRY(route_reserve(f->to_grid[q], row_bytes));
    TRY(team_check(a->team));
    for (int q = 0; q * share < vectors; q++) {
        for (size_t i = 0; i < rows; i++)
            for (int j = q * share; j < MIN((q + 1) * share, vectors); j++)
                complex_set(p, mine, j % share + i * share, f->scales[i] * b[i + j * rows]);
        route_start(f->to_grid[q], mine, arrived, row_bytes);
        route_finish(f->to_grid[q], arrived, row_bytes);
    }
    transpose(p, share, a->leading, arrived, solved);
    TRY(cyclic_solve(a, vectors, share, solved));
    transpose(p, a->leading, share, solved, arrived);
    for (int q = 0; q * share < vectors; q++) {
        route_return(f->to_grid[q], arrived, mine, row_bytes);
        for (size_t i = 0; i < rows; i++)
            for (int j = q * share; j < MIN((q + 1) * share, vectors); j++)
                x[i + j * rows] = f->scales[i] * complex_get(p, mine, j % share + i * share);
    }
    return ACEFMM_SUCCESS;
}

/* Solves for random phases, and checks some rows that are integrated afresh. */
static acefmm_status measure_residual(const catalogue *c, factors *f, double *residual) {
    SCRATCH(scratch);
    const int n = f->matrix.size, samples = MIN(n, SAMPLED_ROWS);
    const local_index first = c->all.first_owned;
    double complex *b = NULL, *x = NULL, *block = NULL, errors[SAMPLED_ROWS] = {0};
    TRY(NEW(&scratch, b, f->rows));
    TRY(NEW(&scratch, x, f->rows));
    TRY(NEW(&scratch, block, (size_t)samples * f->rows));
    for (local_index i = 0; i < f->rows; i++) {
        uint64_t seed = first + i;
        b[i] = cexp(2 * PI * I * random_uniform(&seed)) / f->scales[i];
    }
    TRY(apply_inverse(f, 1, b, x));

    local_index sampled[SAMPLED_ROWS];
    double sizes[SAMPLED_ROWS] = {0};
    for (int s = 0; s < samples; s++) sampled[s] = c->order[(int64_t)s * n / samples];
    c->matrix->operations->fill(&c->all, 0, (unknown_list){sampled, 0, samples},
                                (unknown_list){NULL, first, f->rows}, DOUBLE, block, samples);
    complex_product(DOUBLE, "NN", samples, 1, f->rows, 1, block, samples, x, MAX(1, f->rows), 0, errors,
                    samples);
    for (int s = 0; s < samples; s++) {
        const local_index i = sampled[s] - first;
        if (i < 0 || i >= f->rows) continue;
        errors[s] -= b[i];
        sizes[s] = cabs(b[i]);
    }
    TRY(team_reduce(c->team, REDUCE_SUM, (double *)errors, 2 * (size_t)samples));
    TRY(team_reduce(c->team, REDUCE_SUM, sizes, samples));
    for (int s = 0; s < samples; s++) errors[s] /= sizes[s];
    *residual = complex_norm(samples, errors) / sqrt(samples);
    return ACEFMM_SUCCESS;
}

static acefmm_status factor(pool *owner, const catalogue *c, precision p, dense_lu *lu) {
    factors *f = NULL;
    TRY(NEW(owner, f, 1));
    f->rows = c->matrix->rows;
    TRY(cyclic_create(c->team, owner, c->all.count, p, &f->matrix));
    TRY(team_check(c->team));
    const double start = omp_get_wtime();
    TRY(fill(owner, c, f));
    const double filled = omp_get_wtime();
    TRY(cyclic_factor(&f->matrix, &lu->condition));
    lu->inverse = (linear_map){c->team, f->rows, f->matrix.size, f, apply_inverse};
    lu->precision = p;
    lu->residual = INFINITY;
    if (isfinite(lu->condition)) TRY(measure_residual(c, f, &lu->residual));
    lu->fill_seconds += filled - start;
    lu->factor_seconds += omp_get_wtime() - filled;
    return ACEFMM_SUCCESS;
}

precision dense_lu_first_precision(double mean_edge, double tolerance, double residual) {
    const double expected = usual_condition * FLT_EPSILON / MIN(1, square(mean_edge / coarse_edge));
    return expected < worth_trying * MIN(tolerance, residual) ? SINGLE : DOUBLE;
}

acefmm_status dense_lu_create(pool *owner, const matrix_entries *matrix, double residual, dense_lu *created) {
    SCRATCH(scratch);
    team *t = matrix->team;
    const global_index total = matrix->total;
    if (total == 0) return FAIL(ACEFMM_ERROR_ARGUMENT, "there are no unknowns to solve for");
    if (!cyclic_fits(total, t->size))
        return FAIL(
            ACEFMM_ERROR_LIMIT,
            "a dense matrix of %lld unknowns on %d ranks is past the 32-bit indices of ScaLAPACK: use "
            "more ranks, or GMRES",
            (long long)total, t->size);
    catalogue c = {.team = t, .matrix = matrix};
    TRY(catalogue_create(&scratch, &c));
    *created = (dense_lu){0};
    if (!matrix->needs_double &&
        dense_lu_first_precision(c.mean_edge, matrix->tolerance, residual) == SINGLE) {
        TRY(factor(owner, &c, SINGLE, created));
        if (created->residual <= MIN(residual, matrix->tolerance)) return ACEFMM_SUCCESS;
        pool_drop(owner, ((factors *)created->inverse.context)->matrix.entries);
    }
    TRY(factor(owner, &c, DOUBLE, created));
    if (created->residual <= worst_residual) return ACEFMM_SUCCESS;
    return FAIL(
        ACEFMM_ERROR_TOLERANCE,
        "the matrix is singular to working precision (condition %.1e, residual %.1e): the frequency is "
        "too low for edges this short, or surfaces coincide",
        created->condition, created->residual);
}
