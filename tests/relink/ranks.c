/* The relink libraries in a host that uses MPI. */
#include "relink/cloud.h"

#include <stdlib.h>
#include <string.h>

/* Ranks make different numbers of calls, on different data. */
static void sum_alone(const team *t) {
    for (int call = 0; call <= t->rank; call++) {
        cloud c = cloud_of(100 + t->rank);
        CHECK(cloud_sum(&c) == 0);
        CHECK_BELOW(cloud_error(&c), c.eps);
    }
}

static void test_shared_plan(const team *t) {
    cloud c = cloud_of(1);
    const bool speaks = t->rank == 0;
    CHECK(cloud_has_plan(&c, speaks ? "new" : ""));
    CHECK(cloud_has_plan(&c, speaks ? "kept" : ""));
    CHECK(cloud_has_plan(&c, !speaks ? "" : t->size == 1 ? "on 1 rank" : "on 3 ranks"));
}

static void check_refused(const team *t, cloud last_rank_has, const char *text) {
    cloud c = t->rank == t->size - 1 ? last_rank_has : cloud_of(1);
    int64_t ier = 0;
    const char *heard = cloud_sum_heard(&c, &ier);
    CHECK(ier == 100 + ACEFMM_ERROR_ARGUMENT);
    CHECK(t->rank == 0 ? strstr(heard, text) != NULL : strcmp(heard, "") == 0);
}

static void test_ranks_that_differ(const team *t) {
    const cloud common = cloud_of(1);
    cloud c = common;
    c.charges[0] += 1e-9;
    check_refused(t, c, "disagree on the charges");
    c = common;
    c.points[0][0] += 1e-9;
    check_refused(t, c, "disagree on the sources");
    c = common;
    c.k = 6;
    check_refused(t, c, "zk");
    c = common;
    c.count = 0;
    check_refused(t, c, "disagree");
    c.count = -1;
    check_refused(t, c, "out of range");
    c = common;
    CHECK(cloud_has_plan(&c, t->rank == 0 ? "kept" : ""));
}

int main(void) {
    const team *t = test_world();
    sum_alone(t);
    setenv("ACEFMM_RELINK_SHARED", "1", 1);
    test_shared_plan(t);
    if (t->size > 1) test_ranks_that_differ(t);
#pragma omp parallel num_threads(1)
    sum_alone(t);
    return check_exit_status();
}
