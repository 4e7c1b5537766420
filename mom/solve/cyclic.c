#include "solve/cyclic.h"

#include "base/address_space.h"
#include "base/host.h"
#include "solve/algebra.h"

enum { DESCRIPTOR_LENGTH = 9 };

int Csys2blacs_handle(MPI_Comm comm);
void Cfree_blacs_system_handle(int handle);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridexit(int context);

typedef void factor_routine(const int *m, const int *n, void *a, const int *ia, const int *ja,
                            const int *descriptor, int *pivots, int *info);
typedef void solve_routine(const char *trans, const int *n, const int *columns, const void *a, const int *ia,
                           const int *ja, const int *a_descriptor, const int *pivots, void *b, const int *ib,
                           const int *jb, const int *b_descriptor, int *info, size_t);
typedef void condition_routine(const char *norm, const int *n, const void *a, const int *ia, const int *ja,
                               const int *descriptor, const void *a_norm, void *reciprocal, void *work,
                               const int *work_size, void *real_work, const int *real_work_size, int *info,
                               size_t);
typedef void local_condition_routine(const char *norm, const int *n, const void *a, const int *lda,
                                     const void *a_norm, void *reciprocal, void *work, void *real_work,
                                     int *info, size_t);
factor_routine pcgetrf_, pzgetrf_;
solve_routine pcgetrs_, pzgetrs_;
condition_routine pcgecon_, pzgecon_;
local_condition_routine cgecon_, zgecon_;

static const int one = 1;

/* As square as can be, and no taller than wide, since pivoting searches down the columns. */
static int grid_rows(int ranks) {
    int rows = (int)sqrt(ranks);
    while (ranks % rows != 0) rows--;
    return rows;
}

static cyclic_axis axis_of(int size, int ranks, int place) {
    const int round = ranks * CYCLIC_BLOCK, left = size % round - place * CYCLIC_BLOCK;
    return (cyclic_axis){ranks, place, size / round * CYCLIC_BLOCK + MAX(0, MIN(left, CYCLIC_BLOCK))};
}

double cyclic_most_entries(global_index size, int ranks) {
    if (size > INT32_MAX) return square((double)size) / ranks;
    const int rows = grid_rows(ranks), columns = ranks / rows;
    return (double)axis_of((int)size, rows, 0).count * axis_of((int)size, columns, 0).count;
}

bool cyclic_fits(global_index size, int ranks) {
    return size <= INT32_MAX && cyclic_most_entries(size, ranks) <= INT32_MAX;
}

acefmm_status cyclic_create(team *t, pool *owner, int size, precision p, cyclic_matrix *a) {
    const int rows = grid_rows(t->size), columns = t->size / rows;
    *a = (cyclic_matrix){.team = t, .size = size, .precision = p};
    a->rows = axis_of(size, rows, t->rank / columns);
    a->columns = axis_of(size, columns, t->rank % columns);
    a->leading = MAX(1, a->rows.count);
    TRY(NEW(owner, a->pivots, a->rows.count + CYCLIC_BLOCK));
    return NEW_BYTES(owner, a->entries, a->leading * a->columns.count, complex_bytes(p));
}

/* A grid lasts for one call, as a pool could not free it. BLAS has the team's threads meanwhile. */
typedef struct grid {
    int handle, context;
    int descriptor[DESCRIPTOR_LENGTH];
} grid;

static void describe(const cyclic_matrix *a, const grid *g, int columns, int block_columns, int *descriptor) {
    const int fields[] = {1, g->context, a->size,        columns, CYCLIC_BLOCK, block_columns,
                          0, 0,          (int)a->leading};
    for (int i = 0; i < DESCRIPTOR_LENGTH; i++) descriptor[i] = fields[i];
}

static acefmm_status grid_open(const cyclic_matrix *a, grid *g) {
    TRY(team_check(a->team));
    blas_use_threads(address_space_blas_threads(a->team->threads));
    if (a->team->size == 1) return ACEFMM_SUCCESS;
    g->context = g->handle = Csys2blacs_handle(a->team->comm);
    Cblacs_gridinit(&g->context, "Row", a->rows.ranks, a->columns.ranks);
    describe(a, g, a->size, CYCLIC_BLOCK, g->descriptor);
    return ACEFMM_SUCCESS;
}

static acefmm_status grid_close(const cyclic_matrix *a, const grid *g, int info) {
    blas_use_threads(1);
    if (a->team->size > 1) {
        Cblacs_gridexit(g->context);
        Cfree_blacs_system_handle(g->handle);
    }
    return info < 0 ? FAIL(ACEFMM_ERROR_LIBRARY, "ScaLAPACK refused argument %d", -info) : ACEFMM_SUCCESS;
}

/* The largest sum of |re| + |im| down a column. */
static acefmm_status one_norm(const cyclic_matrix *a, double *norm) {
    SCRATCH(scratch);
    double *sums = NULL;
    TRY(NEW(&scratch, sums, a->size));
#pragma omp parallel for num_threads(a->team->threads) schedule(static)
    for (int j = 0; j < a->columns.count; j++) {
        const void *column = complex_at(a->precision, a->entries, j * a->leading);
        double sum = 0;
        for (int i = 0; i < 2 * a->rows.count; i++) sum += fabs(real_get(a->precision, column, i));
        sums[cyclic_global(&a->columns, j)] = sum;
    }
    TRY(team_reduce(a->team, REDUCE_SUM, sums, a->size));
    *norm = 0;
    for (int j = 0; j < a->size; j++) *norm = isfinite(sums[j]) ? MAX(*norm, sums[j]) : INFINITY;
    return ACEFMM_SUCCESS;
}

acefmm_status cyclic_factor(cyclic_matrix *a, double *condition) {
    SCRATCH(scratch);
    const bool single = a->precision == SINGLE;
    /* Ample for both work arrays of the estimate of the condition, on any grid. */
    const int n = a->size, work_size = 6 * n + 2 * CYCLIC_BLOCK * (a->team->size + 2);
    double norm = 0;
    void *work = NULL, *real_work = NULL, *numbers = NULL; /* the norm, then the reciprocal condition */
    TRY(NEW_BYTES(&scratch, work, work_size, complex_bytes(a->precision)));
    TRY(NEW_BYTES(&scratch, real_work, work_size, real_bytes(a->precision)));
    TRY(NEW_BYTES(&scratch, numbers, 2, real_bytes(a->precision)));
    TRY(one_norm(a, &norm));
    *condition = INFINITY;
    if (!isfinite(norm)) return ACEFMM_SUCCESS;
    real_set(a->precision, numbers, 0, norm);
    void *reciprocal = real_at(a->precision, numbers, 1);

    grid g = {0};
    int info = 0;
    TRY(grid_open(a, &g));
    if (a->team->size == 1) {
        (single ? cgetrf_ : zgetrf_)(&n, &n, a->entries, &n, a->pivots, &info);
        if (info == 0)
            (single ? cgecon_ : zgecon_)("1", &n, a->entries, &n, numbers, reciprocal, work, real_work, &info,
                                         1);
    } else {
        (single ? pcgetrf_ : pzgetrf_)(&n, &n, a->entries, &one, &one, g.descriptor, a->pivots, &info);
        if (info == 0)
            (single ? pcgecon_ : pzgecon_)("1", &n, a->entries, &one, &one, g.descriptor, numbers, reciprocal,
                                           work, &work_size, real_work, &work_size, &info, 1);
    }
    TRY(grid_close(a, &g, info));
    const double estimate = real_get(a->precision, reciprocal, 0);
    if (estimate > 0) *condition = 1 / estimate;
    return team_reduce(a->team, REDUCE_MAX, condition, 1);
}

acefmm_status cyclic_solve(const cyclic_matrix *a, int vectors, int share, void *b) {
    const bool single = a->precision == SINGLE;
    const int n = a->size;
    grid g = {0};
    int info = 0, descriptor[DESCRIPTOR_LENGTH];
    TRY(grid_open(a, &g));
    describe(a, &g, vectors, share, descriptor);
    if (a->team->size == 1)
        (single ? cgetrs_ : zgetrs_)("N", &n, &vectors, a->entries, &n, a->pivots, b, &n, &info, 1);
    else
        (single ? pcgetrs_ : pzgetrs_)("N", &n, &vectors, a->entries, &one, &one, g.descriptor, a->pivots, b,
                                       &one, &one, descriptor, &info, 1);
    return grid_close(a, &g, info);
}
