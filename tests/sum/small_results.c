/* Results far smaller than their terms, or made by a few rows, keep the tolerance. All rows are checked. */
#include "trial.h"

#include <string.h>

static acefmm_sum_info info_of(const trial *t) {
    acefmm_sum_info info = {.size = sizeof info};
    REQUIRE(acefmm_sum_get_info(t->sum, &info));
    return info;
}

/* Returns whether the apply planned again. */
static bool apply_and_check(trial *t) {
    const double before = info_of(t).setup_seconds;
    REQUIRE(acefmm_sum_apply_fields(t->sum, &t->fields));
    CHECK_BELOW(trial_whole_error(t, NULL), t->recipe.options.tolerance);
    return info_of(t).setup_seconds > before;
}

static void open_and_plan(trial *t, recipe r, double tolerance, int leaf_size) {
    r.options = options_at(tolerance);
    r.options.leaf_size = leaf_size;
    trial_open(t, r);
    REQUIRE(trial_plan(t));
}

/* Decay is known beforehand, so the first plan must already be right. */
static void test_decay(void) {
    const recipe recipes[] = {
        {.kernels = {acefmm_helmholtz(CMPLX(20, -20))},
         .size = 2,
         .sources = 8000,
         .targets = 3000,
         .target_scale = 2},
        {.kernels = {acefmm_gaussian(0.3)}, .size = 2, .sources = 8000, .targets = 2000, .target_scale = 2},
        {.kernels = {acefmm_yukawa(30)}, .sources = 4000, .targets = 4000, .target_shift = 1.4},
        {.kernels = {acefmm_helmholtz(CMPLX(500, -500))}, .size = 2, .sources = 8000}};
    for (size_t i = 0; i < COUNT_OF(recipes); i++) {
        trial t;
        open_and_plan(&t, recipes[i], 1e-2, recipes[i].targets > 0 ? 60 : 0);
        CHECK(!apply_and_check(&t));
        CHECK(info_of(&t).near_pairs < recipes[i].sources * (int64_t)1000);
        trial_close(&t);
    }
}

/* Cancellation shows only in an apply, here in a later one than the first. It must not slow other strengths
 * down. */
static void test_cancellation(void) {
    trial t;
    open_and_plan(&t,
                  (recipe){.kernels = {acefmm_laplace()},
                           .shape = CLOUD_TWINS,
                           .sources = 4000,
                           .targets = 1000,
                           .target_shift = 2},
                  1e-2, 60);
    CHECK(!apply_and_check(&t));
    trial_set_strengths(&t, PAIRED_STRENGTHS);
    CHECK(apply_and_check(&t));
    CHECK(!apply_and_check(&t));
    trial_set_strengths(&t, EQUAL_STRENGTHS);
    CHECK(!apply_and_check(&t));
    trial_close(&t);
}

/* The stricter plan needs the strengths again, so they must outlast the first. */
static void test_rock_salt_in_place(void) {
    trial t;
    open_and_plan(&t,
                  (recipe){.kernels = {acefmm_laplace()},
                           .shape = CLOUD_LATTICE,
                           .sources = 17 * 17 * 17,
                           .strengths = ALTERNATING_STRENGTHS},
                  1e-4, 30);
    const double before = info_of(&t).setup_seconds;
    memcpy(t.arrays[VALUES], t.arrays[STRENGTHS], trial_length(&t, VALUES) * sizeof(double));
    REQUIRE(acefmm_sum_apply(t.sum, t.arrays[VALUES], t.arrays[VALUES]));
    CHECK(info_of(&t).setup_seconds > before);
    CHECK_BELOW(trial_whole_error(&t, NULL), 1e-4);
    trial_close(&t);
}

/* With an order set by hand nothing is mended, and the estimate must find the error of a few large rows. */
static void test_estimate_of_few_rows(void) {
    recipe r = {.kernels = {acefmm_yukawa(60)},
                .shape = CLOUD_CUBE,
                .sources = 3000,
                .targets = 8000,
                .target_shift = 1.7,
                .options = options_at(1e-3)};
    r.options.order = 8;
    r.options.leaf_size = 10;
    trial t;
    double estimate = 0;
    trial_open(&t, r);
    REQUIRE(trial_plan(&t));
    REQUIRE(acefmm_sum_apply_fields(t.sum, &t.fields));
    REQUIRE(acefmm_sum_estimate_error(t.sum, &t.fields, 0, &estimate));
    CHECK_BELOW(fabs(log2(estimate / trial_whole_error(&t, NULL))), 1);
    trial_close(&t);
}

/* The squares of such results underflow. */
static void test_tiny_results(void) {
    trial t;
    open_and_plan(
        &t, (recipe){.kernels = {acefmm_yukawa(100)}, .sources = 1000, .targets = 500, .target_shift = 6},
        1e-3, 60);
    apply_and_check(&t);
    double estimate = 1;
    for (size_t i = 0; i < trial_length(&t, VALUES); i++) t.arrays[VALUES][i] *= 1.01;
    REQUIRE(acefmm_sum_estimate_error(t.sum, &t.fields, 0, &estimate));
    CHECK_BELOW(fabs(estimate / 0.01 - 1), 0.3);
    trial_close(&t);
}

int main(void) {
    test_decay();
    test_cancellation();
    test_rock_salt_in_place();
    test_estimate_of_few_rows();
    test_tiny_results();
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
