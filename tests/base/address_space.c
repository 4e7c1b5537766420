/* Under a limit of address space a team fails to open, or else BLAS has its buffers: it would otherwise retry
   for ever, and the test end by its alarm. */
#include "base/address_space.h"
#include "base/host.h"
#include "base/lapack.h"
#include "base/memory_limit.h"
#include "support/check.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MB = 1 << 20, THREADS = 2, SIDE = 300, MOST_SECONDS = 20 };

static void leave_room(size_t bytes) {
    char text[64] = "";
    struct rlimit limit;
    FILE *file = fopen("/proc/self/statm", "re");
    CHECK(file && fgets(text, sizeof text, file) && fclose(file) == 0);
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = strtoull(text, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE) + bytes;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

static void test_meters(void) {
    SCRATCH(scratch);
    char *first = NULL, *second = NULL;
    METER(outer, (double)memory_in_use() + 3.5 * MB);
    REQUIRE(NEW(&scratch, first, 2 * MB));
    {
        METER(inner, INFINITY);
        CHECK_FAILS(NEW(&scratch, second, 2 * MB), ACEFMM_ERROR_MEMORY, "out of memory");
        REQUIRE(NEW(&scratch, second, MB));
        pool_drop(&scratch, second);
        CHECK(inner.bytes == 0 && round(inner.peak / MB) == 1);
    }
    CHECK(round(outer.bytes / MB) == 2 && round(outer.peak / MB) == 3);
}

/* Pools take all that they can before the first call of BLAS. */
static void test_full_pools(team *t) {
    SCRATCH(scratch);
    const size_t entries = (size_t)SIDE * SIDE;
    double *ones = NULL, *products = NULL, promised = 0;
    char *filler = NULL;
    host_enter(t->threads);
    REQUIRE(NEW(&scratch, ones, entries));
    REQUIRE(NEW(&scratch, products, THREADS * entries));
    for (size_t i = 0; i < entries; i++) ones[i] = 1;
    REQUIRE(memory_per_rank(t, &promised));
    while (NEW(&scratch, filler, 2 * MB) == ACEFMM_SUCCESS) continue;
    CHECK_BELOW(fabs((double)memory_in_use() / promised - 1), 0.05);
    CHECK(address_space_blas_threads(THREADS) == 1);
#pragma omp parallel num_threads(THREADS)
    matrix_product("NN", SIDE, SIDE, SIDE, 1, ones, SIDE, ones, SIDE, 0,
                   products + entries * (size_t)omp_get_thread_num(), SIDE);
    CHECK(products[0] == SIDE && products[THREADS * entries - 1] == SIDE);
    host_leave(t->threads);
}

int main(void) {
    test_meters();
#ifndef ACEFMM_SANITIZE /* which cannot go on without address space */
    team t;
    struct rlimit before;
    (void)alarm(MOST_SECONDS);
    const pid_t child = fork(); /* as MPI does when it starts alone */
    if (child == 0) _exit(0);
    CHECK(waitpid(child, NULL, 0) == child);
    CHECK(getrlimit(RLIMIT_AS, &before) == 0);
    leave_room((size_t)10 * MB);
    CHECK_FAILS(team_open(&t, ACEFMM_COMM_NONE, THREADS), ACEFMM_ERROR_MEMORY, "ulimit -v");
    CHECK_FAILS(address_space_check_for_mpi(), ACEFMM_ERROR_MEMORY, "starting MPI");
    leave_room((size_t)600 * MB);
    REQUIRE(team_open(&t, ACEFMM_COMM_NONE, THREADS));
    test_full_pools(&t);
    CHECK(setrlimit(RLIMIT_AS, &before) == 0);
#else
    (void)leave_room, (void)test_full_pools;
#endif
    return check_exit_status();
}
