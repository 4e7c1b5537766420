/* base/simd_math.h against the C library. This file is built like a *.simd.c file, once for each precision.
 */
#include "base/simd_math.h"
#include "support/check.h"

#include <float.h>

enum { SINE, COSINE, EXP, LOG, LOG1P, RSQRT, ATAN2, FUNCTIONS };

/* Updates the worst errors over one vector of arguments from -range to range. */
static void measure(double range, uint64_t *seed, double worst[FUNCTIONS]) {
    vec x = {0}, positive = {0}, got[FUNCTIONS];
    for (int i = 0; i < LANES; i++) {
        x[i] = (real)(range * (2 * random_uniform(seed) - 1));
        positive[i] = (real)exp(x[i]);
    }
    const vec angle = 100 * x;
    vec_sincos(angle, &got[SINE], &got[COSINE]);
    got[EXP] = vec_exp(x);
    got[LOG] = vec_log(positive);
    got[LOG1P] = vec_log1p(positive);
    got[RSQRT] = vec_rsqrt(positive);
    got[ATAN2] = vec_atan2(got[SINE], got[COSINE]);
    for (int i = 0; i < LANES; i++) {
        const double p = positive[i];
        const double expected[FUNCTIONS] = {sin(angle[i]),
                                            cos(angle[i]),
                                            exp(x[i]),
                                            log(p),
                                            log1p(p),
                                            1 / sqrt(p),
                                            atan2(got[SINE][i], got[COSINE][i])};
        for (int f = 0; f < FUNCTIONS; f++) {
            const double error =
                fabs(got[f][i] - expected[f]) / (f <= COSINE ? 1 : fabs(expected[f]) + DBL_MIN);
            worst[f] = worst_of(worst[f], error);
        }
    }
}

__attribute__((noinline)) static void test_functions(void) {
    double worst[FUNCTIONS] = {0};
    uint64_t seed = 1;
    for (int n = 0; n < 20000; n++) measure(80 / square(1 + n % 30), &seed, worst);
    for (int f = 0; f < FUNCTIONS; f++) CHECK_BELOW(worst[f], 4 * BY_PRECISION(FLT_EPSILON, DBL_EPSILON));
    CHECK(vec_exp(vec_all((real)-1e30))[0] == 0);
    CHECK(vec_atan2(vec_all(0), vec_all(0))[0] == 0);
    CHECK(vec_lanes_set(vec_all(1) > 0) == (1U << LANES) - 1);
}

int main(void) {
    if (isa_in_use() < NEEDED_ISA) return EXIT_SKIPPED;
    test_functions();
    return check_exit_status();
}
