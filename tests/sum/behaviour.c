/* What a sum promises beside its accuracy: the simple call, the error estimate, and threads. */
#include "trial.h"

enum { POINTS = 2500 };

static void test_simple_call(void) {
    static double points[POINTS][3];
    static double complex charges[POINTS], potentials[POINTS];
    cloud_fill(CLOUD_SPHERE, 2, 0, POINTS, points[0]);
    for (int i = 0; i < POINTS; i++) charges[i] = 1.0 / POINTS;

    const acefmm_kernel kernel = acefmm_helmholtz(2 * PI);
    const double centre[3] = {0, 0, 0};
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    options.tolerance = 1e-5;
    acefmm_sum *sum = NULL;
    REQUIRE(acefmm_sum_create(&sum, &kernel, POINTS, points[0], 1, centre, &options, ACEFMM_COMM_NONE));
    REQUIRE(acefmm_sum_apply(sum, charges, potentials));
    acefmm_sum_destroy(&sum);
    CHECK_BELOW(cabs(4 * PI * potentials[0] - 1), 1e-5); /* all are one wavelength away */
}

static recipe with_threads(int threads) {
    recipe r = {.kernels = {acefmm_helmholtz(15)},
                .shape = CLOUD_CLUSTER,
                .sources = POINTS,
                .options = options_at(1e-3)};
    r.options.leaf_size = 30;
    r.options.threads = threads;
    return r;
}

static void open_and_apply(trial *t, recipe r) {
    trial_open(t, r);
    REQUIRE(trial_plan(t));
    REQUIRE(acefmm_sum_apply_fields(t->sum, &t->fields));
}

static void test_thread_counts(void) {
    trial one, three;
    open_and_apply(&one, with_threads(1));
    open_and_apply(&three, with_threads(3));
    const size_t held = memory_in_use();
    memory_fail_after(1);
    REQUIRE(acefmm_sum_apply_fields(three.sum, &three.fields));
    CHECK(memory_fail_after(0) == 1);
    CHECK(relative_error(NULL, one.arrays[VALUES], three.arrays[VALUES], trial_length(&one, VALUES)) == 0);

    acefmm_sum_info info = {.size = sizeof info};
    REQUIRE(acefmm_sum_get_info(three.sum, &info));
    CHECK(info.applies == 2 && info.threads == 3 && info.result_count == (int64_t)three.own_results);
    CHECK(info.bytes > 0 && (size_t)info.bytes < held && info.flops[ACEFMM_PHASE_NEAR] > 0);
    trial_close(&one);
    trial_close(&three);
}

static void test_tuned_and_balanced(void) {
    recipe r = with_threads(0);
    r.options.balance = 1;
    CHECK_BELOW(trial_run(r, 100), 1e-3);
    r.options.leaf_size = 0;
    r.options.tune = 1;
    CHECK_BELOW(trial_run(r, 100), 1e-3);
}

static void test_estimate(void) {
    recipe r = with_threads(0);
    r.shape = CLOUD_SPHERE;
    r.targets = 500;
    r.options.order = 3;
    r.kernels[0] = acefmm_laplace();
    r.kernels[1] = acefmm_log();
    r.fields = ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_VALUES | ACEFMM_FIELD_GRADIENT;
    r.vectors = 2;
    trial t;
    open_and_apply(&t, r);
    const double actual = trial_error(&t, r.targets);
    double sampled = 0, complete = 0;
    REQUIRE(acefmm_sum_estimate_error(t.sum, &t.fields, 0, &sampled));
    REQUIRE(acefmm_sum_estimate_error(t.sum, &t.fields, r.targets, &complete));
    CHECK_BELOW(fabs(complete / actual - 1), 0.02);
    CHECK_BELOW(fabs(log2(sampled / actual)), 1);
    trial_close(&t);
}

static void test_concurrent_sums(void) {
    enum { CALLERS = 3 };
    static double points[POINTS][3];
    static double complex results[CALLERS][POINTS];
    cloud_fill(CLOUD_SPHERE, 4, 0, POINTS, points[0]);
    const recipe r = with_threads(1);
    acefmm_status statuses[CALLERS];
#pragma omp parallel for num_threads(CALLERS)
    for (int caller = 0; caller < CALLERS; caller++) {
        acefmm_sum *sum = NULL;
        for (int i = 0; i < POINTS; i++) results[caller][i] = points[i][0];
        statuses[caller] =
            acefmm_sum_create(&sum, r.kernels, POINTS, points[0], 0, NULL, &r.options, ACEFMM_COMM_NONE);
        if (sum) statuses[caller] = acefmm_sum_apply(sum, results[caller], results[caller]);
        acefmm_sum_destroy(&sum);
    }
    for (int caller = 0; caller < CALLERS; caller++) {
        CHECK(statuses[caller] == ACEFMM_SUCCESS);
        CHECK(relative_error(NULL, results[caller], results[0], 2 * POINTS) == 0);
    }
}

int main(void) {
    test_simple_call();
    test_concurrent_sums();
    test_thread_counts();
    test_tuned_and_balanced();
    test_estimate();
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
