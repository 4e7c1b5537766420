/* What the relink libraries do besides sums: keep plans, serve threads, warn and fail. */
#include "relink/cloud.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

void hfmm3dparttarg_(int64_t *ier, const int64_t *iprec, const void *zk, const int64_t *nsource,
                     const void *source, const int64_t *ifcharge, const void *charge, const int64_t *ifdipole,
                     const void *dipstr, const void *dipvec, const int64_t *ifpot, void *pot,
                     const int64_t *iffld, void *fld, const int64_t *ntarget, const void *target,
                     const int64_t *ifpottarg, void *pottarg, const int64_t *iffldtarg, void *fldtarg);

enum { IER_MEMORY = 4, IER_ARGUMENT = 100 + ACEFMM_ERROR_ARGUMENT };

static void test_plans_follow_contents(void) {
    cloud c = cloud_of(1), copy = c;
    CHECK(cloud_has_plan(&c, "new"));
    copy.charges[0] = 7;
    CHECK(cloud_has_plan(&copy, "kept"));
    c.points[CLOUD_POINTS - 1][2] += 0.25;
    CHECK(cloud_has_plan(&c, "new"));
    c.k = CMPLX(5, 1);
    CHECK(cloud_has_plan(&c, "new"));
    c.eps = 1e-7;
    CHECK(cloud_has_plan(&c, "new"));
    c.count--;
    CHECK(cloud_has_plan(&c, "new"));
    CHECK(cloud_has_plan(&copy, "kept"));
}

static bool seed_has_plan(uint64_t seed, const char *which) {
    cloud c = cloud_of(seed);
    return cloud_has_plan(&c, which);
}

static void test_eight_plans_are_kept(void) {
    for (uint64_t seed = 10; seed <= 18; seed++) CHECK(seed_has_plan(seed, "new"));
    for (uint64_t seed = 11; seed <= 18; seed++) CHECK(seed_has_plan(seed, "kept"));
    CHECK(seed_has_plan(10, "new"));
}

/* Two plans that each hold more than the limit, if only for their copy of the points. */
static void test_memory_is_bounded(void) {
    setenv("ACEFMM_RELINK_CACHE_MB", "0.005", 1);
    CHECK(seed_has_plan(20, "new"));
    CHECK(seed_has_plan(20, "kept"));
    CHECK(seed_has_plan(21, "new"));
    CHECK(seed_has_plan(20, "new"));
    setenv("ACEFMM_RELINK_CACHE_MB", "0", 1);
    CHECK(seed_has_plan(22, "new"));
    CHECK(seed_has_plan(22, "new"));
    unsetenv("ACEFMM_RELINK_CACHE_MB");
}

static void test_threads_at_once(void) {
    enum { CALLS = 48, GEOMETRIES = 11 };
    bool right[CALLS];
#pragma omp parallel for num_threads(4) schedule(dynamic)
    for (int call = 0; call < CALLS; call++) {
        cloud c = cloud_of(30 + call / 2 % GEOMETRIES);
        c.charges[call] = call;
        right[call] = cloud_sum(&c) == 0 && cloud_error(&c) <= c.eps;
    }
    for (int call = 0; call < CALLS; call++) CHECK(right[call]);
}

static void test_points_a_rounding_apart_coincide(void) {
    cloud c = cloud_of(2);
    c.points[0][0] = 0.75;
    memcpy(c.points[1], c.points[0], sizeof c.points[0]);
    c.points[1][0] = nextafter(0.75, 0);
    for (int digits = 3; digits <= 9; digits += 6) {
        c.eps = pow(10, -digits);
        CHECK(cloud_sum(&c) == 0);
        CHECK_BELOW(cloud_error(&c), c.eps);
    }
}

static void test_one_warning(void) {
    cloud c = cloud_of(3);
    int64_t ier = -1;
    CHECK(strcmp(cloud_sum_heard(&c, &ier), "") == 0);
    c.eps = 1e-14;
    CHECK(strstr(cloud_sum_heard(&c, &ier), "computed to 1e-09") && ier == 0);
    CHECK_BELOW(cloud_error(&c), 1e-9);
    CHECK(strcmp(cloud_sum_heard(&c, &ier), "") == 0 && ier == 0);
}

static bool is_refused(cloud c, const char *text) {
    int64_t ier = 0;
    const bool named = strstr(cloud_sum_heard(&c, &ier), text);
    const bool count_is_valid = c.count == CLOUD_POINTS;
    return named && ier == IER_ARGUMENT && (bool)isnan(creal(c.potentials[0])) == count_is_valid;
}

static void test_bad_input(void) {
    const cloud good = cloud_of(4);
    cloud c = good;
    c.points[5][1] = NAN;
    CHECK(is_refused(c, "finite"));
    c = good;
    c.eps = NAN;
    CHECK(is_refused(c, "eps"));
    c = good;
    c.k = CMPLX(5, -1);
    CHECK(is_refused(c, "grow"));
    c = good;
    c.count = INT64_C(0x700000190); /* a 4-byte count and its neighbour */
    CHECK(is_refused(c, "8-byte integers"));
}

static void test_arrays_with_flags_off_are_not_touched(void) {
    void *forbidden = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    cloud c = cloud_of(5);
    const int64_t on = 1, off = 0, good_iprec = 1, bad_iprec = 9;
    int64_t ier = -1;
    for (int good = 0; good < 2; good++) {
        hfmm3dparttarg_(&ier, good ? &good_iprec : &bad_iprec, &c.k, &c.count, c.points, &on, c.charges, &off,
                        forbidden, forbidden, &on, c.potentials, &off, forbidden, &c.count, forbidden, &off,
                        forbidden, &off, forbidden);
        CHECK(ier == (good ? 0 : IER_ARGUMENT));
    }
    CHECK_BELOW(cloud_error(&c), 5e-4);
}

/* AddressSanitizer itself cannot go on without address space. */
static void test_lack_of_memory(void) {
#ifndef ACEFMM_SANITIZE
    SCRATCH(scratch);
    const cloud c = cloud_of(6);
    const int64_t count = 200000;
    int64_t ier = 0;
    double *points = NULL;
    double complex *values = NULL;
    struct rlimit before;
    REQUIRE(NEW(&scratch, points, 3 * count));
    REQUIRE(NEW(&scratch, values, 2 * count));
    CHECK(getrlimit(RLIMIT_AS, &before) == 0);
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){1, before.rlim_max}) == 0);
    hfmm3d_s_c_p_(&c.eps, &c.k, &count, points, values, values + count, &ier);
    CHECK(setrlimit(RLIMIT_AS, &before) == 0);
    CHECK(ier == IER_MEMORY);
#endif
}

int main(void) {
    test_plans_follow_contents();
    test_lack_of_memory();
    test_eight_plans_are_kept();
    test_memory_is_bounded();
    test_threads_at_once();
    test_points_a_rounding_apart_coincide();
    test_one_warning();
    test_bad_input();
    test_arrays_with_flags_off_are_not_touched();
    int mpi_was_started = 1;
    MPI_Initialized(&mpi_was_started);
    CHECK(!mpi_was_started);
    return check_exit_status();
}
