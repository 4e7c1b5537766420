/* Every kernel in every form, and every way of passing arrays. With the argument "near" the clouds are so
   small that all is summed directly, which tests those loops to rounding; otherwise small leaves send most
   pairs through expansions. CTest runs both on each instruction set. */
#include "trial.h"

#include <string.h>

static bool near_only;

static void check(recipe r, double tolerance) {
    r.shape = CLOUD_SPHERE;
    r.sources = near_only ? 83 : 1200;
    r.targets = r.at & ACEFMM_AT_TARGETS ? r.sources / 3 : 0;
    r.target_scale = near_only ? 0 : 3; /* or near pairs would hide the far part of a derivative */
    r.options = options_at(tolerance);
    r.options.leaf_size = near_only ? 0 : 25;
    CHECK_BELOW(trial_run(r, near_only ? 30 : 20), near_only && tolerance < 1e-6 ? 1e-10 : tolerance);
}

/* Each choice among the optional inputs and results. */
static void check_fields(acefmm_kernel kernel, int optional) {
    const int inputs = ACEFMM_FIELD_VALUES - 1, all = optional | ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_VALUES;
    for (int fields = 1; fields <= all; fields++) {
        if (fields & ~all || !(fields & inputs) || !(fields & ~inputs)) continue;
        if (!near_only && fields != all && fields != (all & ~optional)) continue;
        recipe r = {.kernels = {kernel}, .fields = fields, .at = 1 + fields % 3};
        if (!near_only) r.at = fields == all ? ACEFMM_AT_TARGETS : ACEFMM_AT_SOURCES;
        check(r, near_only ? 1e-4 : 1e-2);
        if (near_only) check(r, 1e-9);
    }
}

static void test_kernels(void) {
    double scale = 0.3;
    const acefmm_kernel scalar[] = {acefmm_helmholtz(4),
                                    acefmm_laplace(),
                                    acefmm_radial(example_radial, &scale),
                                    acefmm_helmholtz(CMPLX(5, -2)),
                                    acefmm_helmholtz(0),
                                    acefmm_yukawa(3),
                                    acefmm_power(2.5),
                                    acefmm_power(-1.5),
                                    acefmm_log(),
                                    acefmm_gaussian(0.3),
                                    acefmm_multiquadric(0.2),
                                    acefmm_polyharmonic(3)};
    for (size_t i = 0; i < (near_only ? COUNT_OF(scalar) : 3); i++) {
        check_fields(scalar[i], ACEFMM_FIELD_DIPOLES | ACEFMM_FIELD_GRADIENT | ACEFMM_FIELD_HESSIAN);
        if (near_only) check((recipe){.kernels = {scalar[i]}, .vectors = 2}, 1e-9);
    }
    check_fields(acefmm_maxwell(CMPLX(4, -0.5)), ACEFMM_FIELD_MAGNETIC | ACEFMM_FIELD_CURL);
    check_fields(acefmm_stokeslet(), ACEFMM_FIELD_ROTLET | ACEFMM_FIELD_STRESSLET);
}

static void test_arrays(void) {
    const int plain = ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_VALUES, forces = plain | ACEFMM_FIELD_GRADIENT;
    const recipe recipes[] = {
        {.kernels = {acefmm_laplace()}, .vectors = 11},
        {.kernels = {acefmm_helmholtz(4)}, .vectors = 3, .empty_rank = true},
        {.kernels = {acefmm_maxwell(4)}, .vectors = 2, .interleaved = true},
        {.kernels = {acefmm_stokeslet()}, .vectors = 2},
        {.kernels = {acefmm_helmholtz(4)},
         .vectors = 9,
         .interleaved = true,
         .at = ACEFMM_AT_BOTH,
         .fields = forces | ACEFMM_FIELD_DIPOLES,
         .unannounced = true},
        {.kernels = {acefmm_laplace(), acefmm_gaussian(0.5), acefmm_log()}, .vectors = 2},
        {.kernels = {acefmm_yukawa(2), acefmm_multiquadric(0.1)},
         .vectors = 2,
         .interleaved = true,
         .fields = forces,
         .at = ACEFMM_AT_TARGETS,
         .empty_rank = true}};
    for (size_t i = 0; i < COUNT_OF(recipes); i++) check(recipes[i], near_only ? 1e-3 : 1e-2);
}

int main(int argc, char **argv) {
    near_only = argc > 1 && strcmp(argv[1], "near") == 0;
    test_kernels();
    test_arrays();
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
