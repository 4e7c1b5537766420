/* Hardly any points, coincident ones, and numbers that single precision cannot hold. */
#include "trial.h"

enum { PLAIN = ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_VALUES, ROWS = 100 };

static void test_few_points(void) {
    const acefmm_kernel kernels[] = {acefmm_helmholtz(2), acefmm_maxwell(2), acefmm_laplace(),
                                     acefmm_stokeslet()};
    for (size_t i = 0; i < COUNT_OF(kernels); i++)
        for (int sources = 0; sources <= 2; sources++) {
            recipe r = {.kernels = {kernels[i]},
                        .shape = CLOUD_CUBE,
                        .sources = sources,
                        .options = options_at(1e-9)};
            CHECK_BELOW(trial_run(r, ROWS), 1e-13);
            r.at = ACEFMM_AT_TARGETS;
            for (r.targets = 0; r.targets <= 1; r.targets++) CHECK_BELOW(trial_run(r, ROWS), 1e-13);
        }
}

static void test_coincident(void) {
    const cloud shapes[] = {CLOUD_ONE_PLACE, CLOUD_DUPLICATES, CLOUD_TWINS};
    const acefmm_kernel kernels[] = {acefmm_helmholtz(5), acefmm_laplace(), acefmm_gaussian(0.1)};
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        for (size_t k = 0; k < COUNT_OF(kernels); k++) {
            recipe r = {.kernels = {kernels[k]}, .shape = shapes[i], .sources = 2000, .empty_rank = true};
            CHECK_BELOW(trial_run(r, ROWS), 1e-3);
        }
    const recipe heaps = {
        .kernels = {acefmm_laplace()}, .shape = CLOUD_ONE_PLACE, .sources = 1500, .targets = 700};
    CHECK_BELOW(trial_run(heaps, ROWS), 1e-3);
}

static void test_magnitudes(void) {
    const double factors[] = {1e-200, 1e200}, sizes[] = {1e-30, 1e-9, 1e9, 1e30};
    recipe r = {
        .kernels = {acefmm_laplace()}, .shape = CLOUD_SPHERE, .sources = 1500, .options = options_at(1e-2)};
    r.options.leaf_size = 30;
    for (size_t i = 0; i < COUNT_OF(factors); i++) {
        r.strength = factors[i];
        CHECK_BELOW(trial_run(r, ROWS), 1e-2);
    }
    r.strength = 1;
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        r.size = sizes[i];
        const acefmm_kernel kernels[] = {acefmm_laplace(), acefmm_maxwell(1 / r.size), acefmm_power(-3)};
        for (size_t k = 0; k < COUNT_OF(kernels); k++) {
            r.kernels[0] = kernels[k];
            r.fields = k == 0 ? PLAIN | ACEFMM_FIELD_HESSIAN : PLAIN;
            CHECK_BELOW(trial_run(r, ROWS), 1e-2);
        }
    }
}

/* The first two points differ in the last digit. */
static void test_coincidence_distance(void) {
    const double points[3][3] = {{1, 0, 0}, {1 + 0x1p-52, 0, 0}, {-1, 0, 0}};
    const acefmm_kernel kernel = acefmm_power(1);
    acefmm_sum_problem problem = ACEFMM_SUM_PROBLEM_INIT;
    problem.kernels = &kernel;
    problem.sources = points[0];
    problem.source_count = 3;
    for (int merged = 0; merged < 2; merged++) {
        double data[3] = {1, 1, 1};
        acefmm_sum *sum = NULL;
        problem.coincidence = merged ? 0x1p-50 : 0;
        REQUIRE(acefmm_sum_create_problem(&sum, &problem, NULL, ACEFMM_COMM_NONE));
        REQUIRE(acefmm_sum_apply(sum, data, data));
        CHECK_BELOW(fabs(data[0] / (merged ? 0.5 : 0x1p52) - 1), 1e-3);
        CHECK_BELOW(fabs(data[2] - 1), 1e-3);
        acefmm_sum_destroy(&sum);
    }
}

int main(void) {
    test_few_points();
    test_coincident();
    test_magnitudes();
    test_coincidence_distance();
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
