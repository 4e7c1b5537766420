/* A forked child can exit, and its calls work or are refused. The parent goes on unharmed. */
#include "process/line.h"

#include <omp.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 2, SECONDS_TO_HANG = 120 };

static line alone, shared;

static void in_child(void (*work)(void)) {
    int status = -1;
    const pid_t child = fork();
    if (child == 0) {
        alarm(SECONDS_TO_HANG);
        work();
        exit(check_exit_status());
    }
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void keeps_threads(void) {
    REQUIRE(line_create(&alone, NULL, ACEFMM_COMM_NONE, THREADS));
    REQUIRE(line_apply(&alone));
    CHECK(line_threads(&alone) == THREADS);
}

static void sums_anew(void) {
    const int levels = omp_get_max_active_levels();
    REQUIRE(line_once(ACEFMM_COMM_NONE, THREADS));
    CHECK(omp_get_max_active_levels() == levels);
}

static void uses_inherited(void) {
    REQUIRE(line_apply(&alone));
    if (shared.ranks == 1) {
        REQUIRE(line_apply(&shared));
        REQUIRE(line_once(ACEFMM_COMM_WORLD, THREADS));
    } else {
        CHECK_FAILS(line_apply(&shared), ACEFMM_ERROR_STATE, "fork of a rank");
        CHECK_FAILS(line_once(ACEFMM_COMM_WORLD, THREADS), ACEFMM_ERROR_STATE, "fork of a rank");
    }
    acefmm_sum_destroy(&shared.sum);
}

int main(void) {
    in_child(keeps_threads);

    int workers = 0;
#pragma omp parallel num_threads(THREADS) reduction(+ : workers)
    workers++;
    CHECK(workers == THREADS);
    in_child(sums_anew);

    REQUIRE(line_create(&alone, NULL, ACEFMM_COMM_NONE, THREADS));
    REQUIRE(line_create(&shared, NULL, ACEFMM_COMM_WORLD, THREADS));
    in_child(uses_inherited);
    REQUIRE(line_apply(&shared));
    acefmm_sum_destroy(&shared.sum);
    acefmm_sum_destroy(&alone.sum);
    return check_exit_status();
}
