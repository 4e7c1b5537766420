/* A host with unusual settings gets the same numbers, and has its settings back after every call. */
#include "acefmm/sum.h"
#include "body.h"

#include <fenv.h>
#include <locale.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int threads) __attribute__((weak));

enum { THREADS = 3, HOST_THREADS = 5, MESSAGE_LIMIT = 200 };

typedef struct settings {
    int rounding[THREADS], flags[THREADS], traps[THREADS];
    int threads, dynamic, levels, blas_threads;
    int returns_errors;
    char locale[256];
} settings;

static settings expected;
static int longest_message;

int MPI_Isend(const void *data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
              MPI_Request *request) {
    int bytes = 0;
    MPI_Type_size(type, &bytes);
    longest_message = MAX(longest_message, count * bytes);
    return PMPI_Isend(data, count, type, rank, tag, comm, request);
}

static settings present_settings(void) {
    settings s = {.threads = omp_get_max_threads(),
                  .dynamic = omp_get_dynamic(),
                  .levels = omp_get_max_active_levels(),
                  .blas_threads = openblas_get_num_threads ? openblas_get_num_threads() : 0};
#pragma omp parallel num_threads(THREADS)
    {
        s.rounding[omp_get_thread_num()] = fegetround();
        s.flags[omp_get_thread_num()] = fetestexcept(FE_ALL_EXCEPT);
        s.traps[omp_get_thread_num()] = fegetexcept();
    }
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    MPI_Comm_get_errhandler(MPI_COMM_WORLD, &handler);
    s.returns_errors = handler == MPI_ERRORS_RETURN;
    MPI_Errhandler_free(&handler);
    strncpy(s.locale, setlocale(LC_ALL, NULL), sizeof s.locale - 1);
    return s;
}

static void become_unusual(void) {
    if (openblas_set_num_threads) openblas_set_num_threads(2);
    omp_set_num_threads(HOST_THREADS);
    omp_set_max_active_levels(2);
    (void)setlocale(LC_ALL, "C.UTF-8");
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
#pragma omp parallel num_threads(THREADS)
    {
        (void)fesetround(omp_get_thread_num() % 2 ? FE_DOWNWARD : FE_UPWARD);
        (void)feclearexcept(FE_ALL_EXCEPT);
        (void)feraiseexcept(FE_UNDERFLOW);
        (void)feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    }
    expected = present_settings();
}

static bool settings_are_kept(void) {
    const settings now = present_settings();
    return expected.threads == 0 || memcmp(&now, &expected, sizeof now) == 0;
}

#define CHECK_KEEPS(call) (REQUIRE(call), CHECK(settings_are_kept()))

enum { PRODUCT, SOLUTION, POTENTIALS, RESULTS };

static double complex *run(const body *b, const double complex *x, int threads) {
    const size_t n = b->count;
    const acefmm_kernel kernel = acefmm_helmholtz(b->problem.k);
    const acefmm_solve_options solve = {sizeof solve, .residual = 1e-5};
    double complex *y = new_vectors(b, RESULTS);
    acefmm_options options = b->options;
    acefmm_rwg *op = NULL;
    acefmm_sum *sum = NULL;
    double error = 0;
    options.threads = threads;
    CHECK_KEEPS(acefmm_rwg_create(&op, &b->problem, &options, ACEFMM_COMM_WORLD));
    const pattern near = pattern_of(b->memory, op);
    CHECK(near.start[n] < (int64_t)(n * n) / 2);
    CHECK_FAILS(acefmm_rwg_apply(op, x, y), ACEFMM_ERROR_STATE, "no near values");
    CHECK_KEEPS(acefmm_rwg_fill_near(op, NULL, NULL));
    CHECK_KEEPS(acefmm_rwg_apply(op, x, y + PRODUCT * n));
    CHECK_KEEPS(acefmm_rwg_estimate_error(op, x, 4, &error));
    CHECK_KEEPS(acefmm_rwg_solve(op, 1, x, y + SOLUTION * n, &solve, NULL));
    CHECK_KEEPS(acefmm_rwg_destroy(&op));

    const int64_t points = test_world()->rank == 0 ? b->problem.node_count : 0;
    CHECK_KEEPS(
        acefmm_sum_create(&sum, &kernel, points, b->problem.nodes, 0, NULL, &options, ACEFMM_COMM_WORLD));
    CHECK_KEEPS(acefmm_sum_apply(sum, x, y + POTENTIALS * n));
    acefmm_sum_destroy(&sum);
    CHECK(settings_are_kept());
    return y;
}

int main(void) {
    SCRATCH(memory);
    const team *t = test_world();
    body b = body_of(shape_plate(&memory, 3, 0.2, 0.1), WAVENUMBER, 1);
    b.options.tolerance = 1e-2;
    b.options.leaf_size = 8;
    const size_t bytes = sizeof(double complex) * RESULTS * b.count;
    const double complex *x = random_vectors(&b, 1), *usual = run(&b, x, 1);
    CHECK(t->size == 1 || longest_message > MESSAGE_LIMIT);

    /* A receive of the host's that matches anything must not catch a message of the library's. */
    MPI_Request request = MPI_REQUEST_NULL;
    int received = -1;
    MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
    CHECK(setenv("ACEFMM_MESSAGE_LIMIT", "200", 1) == 0);
    longest_message = 0;
    become_unusual();
    CHECK(memcmp(run(&b, x, THREADS), usual, bytes) == 0);
    CHECK(longest_message <= MESSAGE_LIMIT);
    MPI_Send(&t->rank, 1, MPI_INT, t->rank, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    CHECK(received == t->rank);
    (void)fesetenv(FE_DFL_ENV);
    return check_exit_status();
}
