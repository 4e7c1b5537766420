/* Each known BLAS keeps to one thread during a call, and has the host's settings back after it. Their thread
   controls are mocked here, after their manuals. */
#include "base/host.h"
#include "process/line.h"

#include <omp.h>
#include <string.h>

enum { THREADS = 3, HOST_THREADS = 5, LOOPS = 5 };
enum { OPENBLAS_PTHREADS = 1, OPENBLAS_OPENMP = 2 };

static int openblas_kind, openblas_count = HOST_THREADS, blis_count = -1, blis_ways[LOOPS];
static _Thread_local int mkl_count; /* zero stands for the global setting */

#define MOCK(declaration)                                                                                    \
    declaration;                                                                                             \
    declaration

MOCK(int openblas_get_parallel(void)) {
    return openblas_kind;
}

MOCK(int openblas_get_num_threads(void)) {
    return openblas_count;
}

MOCK(void openblas_set_num_threads(int threads)) {
    openblas_count = threads;
    if (openblas_kind == OPENBLAS_OPENMP) omp_set_num_threads(threads);
}

MOCK(int MKL_Set_Num_Threads_Local(int threads)) {
    const int former = mkl_count;
    mkl_count = threads;
    return former;
}

MOCK(int bli_thread_get_num_threads(void)) {
    return blis_count;
}

MOCK(void bli_thread_set_num_threads(int64_t threads)) {
    blis_count = (int)threads;
}

MOCK(int bli_thread_get_ic_nt(void)) {
    return blis_ways[2];
}

MOCK(void bli_thread_set_ways(int64_t jc, int64_t pc, int64_t ic, int64_t jr, int64_t ir)) {
    const int ways[LOOPS] = {(int)jc, (int)pc, (int)ic, (int)jr, (int)ir};
    memcpy(blis_ways, ways, sizeof ways);
}

static void check_all_use(int threads) {
    CHECK((openblas_kind == OPENBLAS_OPENMP ? omp_get_max_threads() : openblas_count) == threads);
    CHECK(mkl_count == threads && blis_count == threads && blis_ways[2] <= 1);
}

static int workers_holding_mkl(void) {
    int held = 0;
#pragma omp parallel num_threads(THREADS) reduction(+ : held)
    held += mkl_count == 1;
    return held;
}

static void check_host_settings(int ways) {
    CHECK(omp_get_max_threads() == HOST_THREADS + 1 && openblas_count == HOST_THREADS);
    CHECK(mkl_count == HOST_THREADS && workers_holding_mkl() == 0);
    CHECK(blis_count == HOST_THREADS && blis_ways[2] == ways);
}

static void test(int kind, int ways) {
    openblas_kind = kind;
    mkl_count = blis_count = HOST_THREADS;
    blis_ways[2] = ways;
    omp_set_num_threads(HOST_THREADS + 1);
    host_enter(THREADS);
    check_all_use(1);
    CHECK(workers_holding_mkl() == THREADS);
    blas_use_threads(THREADS);
    check_all_use(THREADS);
    blas_use_threads(1);

    host_leave(1); /* as for a callback */
    CHECK(omp_get_max_threads() == HOST_THREADS + 1 && mkl_count == HOST_THREADS &&
          blis_count == HOST_THREADS);
    host_enter(1);
    check_all_use(1);
    host_leave(THREADS);
    check_host_settings(ways);

    REQUIRE(line_once(ACEFMM_COMM_NONE, THREADS));
    check_host_settings(ways);
}

int main(void) {
    test(OPENBLAS_PTHREADS, -1);
    test(OPENBLAS_OPENMP, 4);
    return check_exit_status();
}
