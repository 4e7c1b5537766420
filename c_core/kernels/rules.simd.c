/* The table of kernels. A new one is a formula under builtin/ and a row here. */
#include "kernels/builtin/gaussian.h"
#include "kernels/builtin/helmholtz.h"
#include "kernels/builtin/laplace.h"
#include "kernels/builtin/log.h"
#include "kernels/builtin/multiquadric.h"
#include "kernels/builtin/polyharmonic.h"
#include "kernels/builtin/power.h"
#include "kernels/builtin/yukawa.h"
#include "kernels/table.h"

/* The vector kernels have the ladder from which their near field is put together. */
static const kernel_rule RULES[] = {
    [ACEFMM_KERNEL_HELMHOLTZ] = {"Helmholtz", helmholtz_climb, 1 / (4 * PI), 50, NULL, 0, 0},
    [ACEFMM_KERNEL_MAXWELL] = {"Maxwell", helmholtz_climb, 1 / (4 * PI), 50, NULL, 0, 0},
    [ACEFMM_KERNEL_LAPLACE] = {"Laplace", laplace_climb, 1 / (4 * PI), 14, NULL, 0, 0},
    [ACEFMM_KERNEL_YUKAWA] = {"Yukawa", yukawa_climb, 1 / (4 * PI), 36, "gamma", 0, 1e100},
    [ACEFMM_KERNEL_STOKESLET] = {"Stokeslet", laplace_climb, 1 / (8 * PI), 14, NULL, 0, 0},
    [ACEFMM_KERNEL_POWER] = {"power", power_climb, 1, 60, "nu", -1e3, 1e3},
    [ACEFMM_KERNEL_LOG] = {"logarithmic", log_climb, 1, 32, NULL, 0, 0},
    [ACEFMM_KERNEL_GAUSSIAN] = {"Gaussian", gaussian_climb, 1, 28, "width", 1e-100, 1e100},
    [ACEFMM_KERNEL_MULTIQUADRIC] = {"multiquadric", multiquadric_climb, 1, 18, "shape", 0, 1e100},
    [ACEFMM_KERNEL_POLYHARMONIC] = {"polyharmonic", polyharmonic_climb, 1, 64, "power", 0, 1e3},
    [ACEFMM_KERNEL_RADIAL] = {"radial", BY_PRECISION(NULL, function_climb), 1, 250, NULL, 0, 0},
};

const kernel_rules SIMD_NAME(kernel_rules) = {RULES, COUNT_OF(RULES)};
