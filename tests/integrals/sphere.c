/* Excitation, matrix and far field together: dense solves against the Mie series. */
#include "bodies.h"
#include "integrals/waves.h"
#include "support/check.h"
#include "support/mie.h"

#include <stdio.h>

void zgesv_(const int *n, const int *columns, double complex *a, const int *lda, int *pivots,
            double complex *b, const int *ldb, int *info);

enum { ANGLES = 19 };

/* A negative k is the other time convention, in which the amplitudes are conjugate. */
static void check_solve(const char *name, double k, double complex l, double complex m, double bound) {
    SCRATCH(scratch);
    const mesh sphere = shape_sphere(&scratch, 1, 0.3);
    const function_list list = functions_of(&sphere, (test_weights){(float complex)l, (float complex)m, 0});
    const double radius = sqrt(mesh_measure(&sphere).area / (4 * PI));
    const int n = list.count, two = 2;
    direction directions[ANGLES];
    double complex *z = matrix_of(&scratch, list, k, 1e-3), *x = NULL, got[2][ANGLES][2],
                   expected[2][ANGLES][2] = {0};
    int *pivots = NULL, info = 0;
    REQUIRE(NEW(&scratch, x, 2 * n));
    REQUIRE(NEW(&scratch, pivots, n));
    for (int i = 0; i < ANGLES; i++) {
        double complex exact[2];
        directions[i] = direction_at(PI * i / (ANGLES - 1), 0);
        mie_amplitudes(fabs(k), radius, PI * i / (ANGLES - 1), exact);
        for (int p = 0; p < 2; p++) expected[p][i][p] = k > 0 ? exact[p] : conj(exact[p]);
    }
    wave_request request = {k, 1e-3, 1, list, directions, 1};
    REQUIRE(waves_excite(&request, x, (size_t)n));
    zgesv_(&n, &two, z, &n, pivots, x, &n, &info);
    CHECK(info == 0);
    request.direction_count = ANGLES;
    REQUIRE(waves_radiate(&request, x, (size_t)n, 2, got[0][0]));
    const double error = relative_error(NULL, got, expected, sizeof got / sizeof(double));
    printf("%s: %.4f\n", name, error);
    CHECK_BELOW(error, bound);
}

/* Rayleigh's limit, the first resonance and the optical limit. */
static void test_series(void) {
    CHECK_BELOW(fabs(mie_rcs_db(1e-3, 1, 0, 0) - 10 * log10(9 * PI * 1e-12)), 1e-4);
    CHECK_BELOW(fabs(mie_rcs_db(1e-12, 1, 0, 1) - 10 * log10(9 * PI * 1e-48)), 1e-9);
    CHECK_BELOW(fabs(mie_rcs_db(1 - 1e-12, 1, 1, 0) - mie_rcs_db(1, 1, 1, 0)), 1e-9);
    CHECK_BELOW(fabs(mie_rcs_db(1, 1, 0, 1) - 10 * log10(3.638 * PI)), 2e-3);
    CHECK_BELOW(fabs(mie_rcs_db(1e3, 1, PI / 3, 1) - 10 * log10(PI)), 1e-3);
}

int main(void) {
    test_series();
    check_solve("EFIE", 2, 1, 0, 0.01);
    check_solve("MFIE", 2, 0, 1, 0.03);
    check_solve("CFIE", 2, 377 * I, 188.5, 0.02);
    check_solve("CFIE, other time sign", -2, -I, 0.5, 0.02);
    check_solve("EFIE, small", 1e-3, 1, 0, 0.02);
    return check_exit_status();
}
