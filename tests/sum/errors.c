/* Bad input on one rank gives the same error on all, and leaves nothing behind. */
#include "trial.h"

enum { POINTS = 400 };

static bool is_last_rank(void) {
    return test_world()->rank == test_world()->size - 1;
}

static recipe small(acefmm_kernel kernel) {
    recipe r = {.kernels = {kernel}, .shape = CLOUD_SPHERE, .sources = POINTS, .options = options_at(1e-2)};
    r.options.leaf_size = 20;
    return r;
}

static acefmm_status planning(recipe r) {
    trial t;
    trial_open(&t, r);
    const acefmm_status status = trial_plan(&t);
    CHECK((status == ACEFMM_SUCCESS) == (t.sum != NULL));
    trial_close(&t);
    return status;
}

/* 1 / r, but for the value in the context between the two distances that follow it. */
static void damaged(double r, int order, double *derivatives, void *context) {
    const double *damage = context;
    CHECK(order == 0);
    derivatives[0] = r > damage[1] && r < damage[2] ? damage[0] : 1 / r;
}

static void test_kernels(void) {
    const acefmm_status argument = ACEFMM_ERROR_ARGUMENT;
    CHECK_FAILS(planning(small(acefmm_maxwell(0))), argument, "k is zero");
    CHECK_FAILS(planning(small(acefmm_helmholtz(is_last_rank() ? NAN : 1))), argument, "not finite");
    CHECK_FAILS(planning(small(acefmm_helmholtz(CMPLX(1, 1)))), argument, "makes waves grow");
    CHECK_FAILS(planning(small(acefmm_helmholtz(1e16))), ACEFMM_ERROR_LIMIT, "wavelengths");
    CHECK_FAILS(planning(small(acefmm_yukawa(-1))), argument, "gamma is -1");
    CHECK_FAILS(planning(small(acefmm_gaussian(0))), argument, "width is 0");
    CHECK_FAILS(planning(small(acefmm_power(NAN))), argument, "nu is");
    CHECK_FAILS(planning(small(acefmm_power(900))), argument, "not finite");
    CHECK_FAILS(planning(small(acefmm_kernel_of(99, 0, 0))), argument, "unknown");
    CHECK_FAILS(planning(small(acefmm_radial(NULL, NULL))), argument, "no function");
    double near_nan[] = {NAN, 0, 0.1}, far_infinity[] = {INFINITY, 0.9, 10};
    CHECK_FAILS(planning(small(acefmm_radial(damaged, near_nan))), argument, "not finite");
    CHECK_FAILS(planning(small(acefmm_radial(damaged, far_infinity))), argument, "not finite");
    double jump[] = {0, 0, 0.1};
    CHECK_FAILS(planning(small(acefmm_radial(damaged, jump))), ACEFMM_ERROR_TOLERANCE, "");
    if (test_world()->size > 1)
        CHECK_FAILS(planning(small(acefmm_yukawa(is_last_rank()))), argument, "disagree on the kernel");

    recipe r = small(acefmm_laplace());
    r.kernels[1] = acefmm_stokeslet();
    CHECK_FAILS(planning(r), argument, "cannot share");
    r = small(acefmm_laplace());
    r.options.tolerance = 1e-12;
    CHECK_FAILS(planning(r), ACEFMM_ERROR_TOLERANCE, "1e-09");
    r = small(acefmm_stokeslet());
    r.fields = ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_GRADIENT;
    CHECK_FAILS(planning(r), argument, "no field 'gradient'");
}

static void test_points(void) {
    const acefmm_kernel kernel = acefmm_laplace();
    const int world = ACEFMM_COMM_WORLD;
    double points[2][3] = {{0, 0, 0}, {is_last_rank() ? NAN : 1, 0, 0}};
    acefmm_sum *sum = NULL;
    CHECK_FAILS(acefmm_sum_create(&sum, &kernel, 2, points[0], 0, NULL, NULL, world), ACEFMM_ERROR_ARGUMENT,
                "source 2");
    CHECK_FAILS(acefmm_sum_create(&sum, &kernel, 1, points[0], 2, points[0], NULL, world),
                ACEFMM_ERROR_ARGUMENT, "target 2");
    CHECK_FAILS(acefmm_sum_create(&sum, &kernel, -1, points[0], 0, NULL, NULL, world), ACEFMM_ERROR_ARGUMENT,
                "negative");
    CHECK_FAILS(acefmm_sum_create(&sum, &kernel, 2, NULL, 0, NULL, NULL, world), ACEFMM_ERROR_ARGUMENT,
                "null");
    CHECK_FAILS(acefmm_sum_create(&sum, NULL, 1, points[0], 0, NULL, NULL, world), ACEFMM_ERROR_ARGUMENT,
                "kernels");
    CHECK_FAILS(acefmm_sum_create(&sum, &kernel, INT64_C(1) << 40, points[0], 0, NULL, NULL, world),
                ACEFMM_ERROR_LIMIT, "more ranks");
    const double crowded[3][3] = {{0, 0, 0}, {1e-200, 0, 0}, {1, 0, 0}};
    CHECK_FAILS(acefmm_sum_create(&sum, &kernel, 3, crowded[0], 0, NULL, NULL, world), ACEFMM_ERROR_LIMIT,
                "apart");
    CHECK_FAILS(acefmm_sum_apply(sum, points, points), ACEFMM_ERROR_STATE, "not been created");
}

static void test_applies(void) {
    trial t;
    trial_open(&t, small(acefmm_laplace()));
    REQUIRE(trial_plan(&t));
    double *q = t.arrays[STRENGTHS], *u = t.arrays[VALUES];
    const double kept = q[2];
    q[2] = is_last_rank() ? INFINITY : kept;
    CHECK_FAILS(acefmm_sum_apply(t.sum, q, u), ACEFMM_ERROR_ARGUMENT,
                "'strengths' is not finite (NaN or infinite) at point 3");
    q[2] = kept;
    CHECK_FAILS(acefmm_sum_apply(t.sum, NULL, u), ACEFMM_ERROR_ARGUMENT, "no strengths");
    CHECK_FAILS(acefmm_sum_apply(t.sum, q, is_last_rank() ? NULL : u), ACEFMM_ERROR_ARGUMENT,
                test_world()->size > 1 ? "lacks 'values'" : "no array for results");
    CHECK_FAILS(is_last_rank() ? acefmm_sum_refuse(t.sum, "too short") : acefmm_sum_apply(t.sum, q, u),
                ACEFMM_ERROR_ARGUMENT, "too short");
    acefmm_sum_fields fields = t.fields;
    fields.vectors = is_last_rank() ? 0 : 1;
    CHECK_FAILS(acefmm_sum_apply_fields(t.sum, &fields), ACEFMM_ERROR_ARGUMENT, "number of vectors");
    for (size_t i = 0; i < t.own_sources; i++) u[i] = 1e308;
    CHECK_FAILS(acefmm_sum_apply(t.sum, u, u), ACEFMM_ERROR_LIMIT, "overflows");
    REQUIRE(acefmm_sum_apply(t.sum, q, u));
    CHECK_BELOW(trial_error(&t, POINTS), 1e-2);
    trial_close(&t);
}

/* Fails allocations on one rank, through planning, planning again, applying and estimating. */
static void test_allocations(int rank, int order) {
    recipe r = small(acefmm_laplace());
    r.fields = ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_VALUES | ACEFMM_FIELD_GRADIENT;
    r.vectors = 2;
    r.unannounced = true;
    r.options.order = order;
    trial t;
    trial_open(&t, r);
    const size_t held = memory_in_use();
    acefmm_status status = ACEFMM_ERROR_MEMORY;
    for (long failing = 1; status == ACEFMM_ERROR_MEMORY; failing += 1 + failing / (order > 0 ? 16 : 3)) {
        double error = 0;
        memory_fail_after(test_world()->rank == rank ? failing : 0);
        status = trial_plan(&t);
        if (status == ACEFMM_SUCCESS) status = acefmm_sum_apply_fields(t.sum, &t.fields);
        if (status == ACEFMM_SUCCESS) status = acefmm_sum_estimate_error(t.sum, &t.fields, 5, &error);
        memory_fail_after(0);
        if (t.sum) REQUIRE(acefmm_sum_apply_fields(t.sum, &t.fields));
        acefmm_sum_destroy(&t.sum);
        CHECK(memory_in_use() == held);
    }
    REQUIRE(status);
    trial_close(&t);
}

int main(void) {
    test_kernels();
    test_points();
    test_applies();
    test_allocations(test_world()->size - 1, 2);
    if (test_world()->size > 1) test_allocations(0, 0); /* which alone fits the orders */
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
