/* Clouds on which the planner's estimates are most easily wrong, in either direction. */
#include "trial.h"

#include <string.h>

/* Points in the corners of boxes a wavelength wide need more terms and directions than scattered ones. */
static void test_lattices(void) {
    static const struct {
        double size, tolerance;
        int leaf_size;
    } cases[] = {{16, 1e-2, 0}, {16, 1e-4, 0}, {16, 1e-6, 60}, {4, 1e-9, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        recipe r = {.kernels = {acefmm_helmholtz(2 * PI)},
                    .shape = CLOUD_LATTICE,
                    .size = cases[i].size,
                    .sources = 20000,
                    .options = options_at(cases[i].tolerance)};
        r.options.leaf_size = cases[i].leaf_size;
        CHECK_BELOW(trial_run(r, 300), cases[i].tolerance / 2);
    }
}

/* Long translators magnify every error in their own making. */
static void test_long_translators(void) {
    const recipe r = {.kernels = {acefmm_helmholtz(2 * PI)},
                      .shape = CLOUD_CUBE,
                      .size = 16,
                      .sources = 20000,
                      .options = options_at(1e-9)};
    CHECK_BELOW(trial_run(r, 100), 0.5e-9);
}

/* On a lattice the close pairs of a smooth current cancel, while the errors of its boxes add in step. */
static void test_smooth_currents(void) {
    recipe r = {.kernels = {acefmm_maxwell(0.06)},
                .shape = CLOUD_LATTICE,
                .sources = 33 * 33 * 33,
                .strengths = SMOOTH_STRENGTHS};
    for (int digits = 1; digits <= 2; digits++) {
        r.options = options_at(pow(10, -digits));
        CHECK_BELOW(trial_run(r, 60), r.options.tolerance / 2);
    }
}

/* In a conductor most pairs are dropped. */
static void test_conductor(int fields) {
    recipe r = {.kernels = {acefmm_maxwell(2 * PI * CMPLX(1, -1))},
                .shape = CLOUD_SPHERE,
                .size = 12,
                .sources = 8000,
                .fields = fields,
                .options = options_at(1e-3)};
    r.options.leaf_size = 10;
    CHECK_BELOW(trial_run(r, 100), 1e-3);
}

/* With a smooth kernel or distant targets, the result is small whenever the strengths happen to sum to
 * little. */
static void test_unlucky_draws(void) {
    const recipe recipes[] = {{.kernels = {acefmm_log()}, .size = 1000},
                              {.kernels = {acefmm_gaussian(3)}},
                              {.kernels = {acefmm_laplace()}, .targets = 2000, .target_scale = 8}};
    for (size_t i = 0; i < COUNT_OF(recipes); i++) {
        recipe r = recipes[i];
        r.shape = CLOUD_CUBE;
        r.sources = 4000;
        r.vectors = 24;
        r.options = options_at(1e-3);
        r.options.leaf_size = 30;
        CHECK_BELOW(trial_run(r, 30), 1e-3);
    }
}

static recipe quasistatic(int at) {
    recipe r = {.kernels = {acefmm_maxwell(0.01)},
                .shape = CLOUD_SPHERE,
                .sources = 12000,
                .targets = at & ACEFMM_AT_TARGETS ? 200 : 0,
                .target_scale = 1.3,
                .at = at,
                .options = options_at(1e-3)};
    r.options.leaf_size = 40;
    return r;
}

/* Close pairs outweigh the far field at the sources, which must not cost the orders of a far field alone. */
static void test_close_pairs(void) {
    const double error = trial_run(quasistatic(ACEFMM_AT_SOURCES), 200);
    CHECK_BELOW(error, 1e-3);
    CHECK(error > 2e-5);
}

/* Nor may they excuse errors at a few targets away from the sources. */
static void test_lonely_targets(void) {
    trial both, alone;
    trial_open(&both, quasistatic(ACEFMM_AT_BOTH));
    trial_open(&alone, quasistatic(ACEFMM_AT_TARGETS));
    REQUIRE(trial_plan(&both));
    REQUIRE(acefmm_sum_apply_fields(both.sum, &both.fields));
    const size_t length = trial_length(&alone, VALUES);
    memcpy(alone.arrays[VALUES], both.arrays[VALUES] + trial_length(&both, VALUES) - length,
           length * sizeof(double));
    CHECK_BELOW(trial_error(&alone, 200), 1e-3);
    trial_close(&both);
    trial_close(&alone);
}

int main(void) {
    test_lattices();
    test_long_translators();
    test_smooth_currents();
    test_conductor(ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_VALUES);
    test_conductor(ACEFMM_FIELD_MAGNETIC | ACEFMM_FIELD_VALUES | ACEFMM_FIELD_CURL);
    test_unlucky_draws();
    test_close_pairs();
    test_lonely_targets();
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
