/* Excitation and far fields against plain sums over many quadrature points. */
#include "integrals/waves.h"
#include "bodies.h"
#include "support/check.h"
#include "support/function_points.h"

#include <stdio.h>
#include <stdlib.h>

enum { DIRECTIONS = 11, COLUMNS = 2 * DIRECTIONS, DEGREE = 18, MOST_POINTS = 200 };

/* Adds one function's entries for the polarisation p. */
static void add_expected(double complex k, const rwg_function *f, const triangle_rule *rule,
                         const direction *d, int p, double complex *b, double complex *pattern) {
    function_point points[MOST_POINTS];
    double magnetic[3];
    cross3(d->polarisations[p], d->outward, magnetic);
    for (int n = function_points(f, rule, points) - 1; n >= 0; n--) {
        const function_point *at = &points[n];
        const test_weights *w = &f->weights[at->side];
        const double complex wave = cexp(I * k * dot3(d->outward, at->position));
        const double electric = dot3(at->current, d->polarisations[p]);
        *b += wave * (w->l * electric / (I * k) + w->m * dot3(at->rotated, magnetic) -
                      w->k * dot3(at->current, magnetic));
        *pattern += -I * k / (4 * PI) * wave * electric;
    }
}

typedef struct wave_results {
    double complex *b, amplitudes[COLUMNS];
} wave_results;

static wave_results new_results(pool *owner, size_t n) {
    wave_results r = {0};
    REQUIRE(NEW(owner, r.b, n * COLUMNS));
    return r;
}

static void check_request(wave_request request, const double complex *x, const wave_results *expected) {
    SCRATCH(scratch);
    const size_t n = (size_t)request.functions.count;
    wave_results got = new_results(&scratch, n);
    REQUIRE(waves_excite(&request, got.b, n));
    REQUIRE(waves_radiate(&request, x, n, 1, got.amplitudes));
    const double errors[] = {relative_error(NULL, got.b, expected->b, 2 * n * COLUMNS),
                             relative_error(NULL, got.amplitudes, expected->amplitudes, 2 * (size_t)COLUMNS)};
    for (size_t i = 0; i < COUNT_OF(errors); i++) {
        printf("%s%5.3f", i == 0 ? " | " : " ", errors[i] / request.tolerance);
        CHECK_BELOW(errors[i], request.tolerance / 2);
    }
    double complex threaded[COLUMNS];
    request.threads = 3;
    REQUIRE(waves_radiate(&request, x, n, 1, threaded));
    CHECK(relative_error(NULL, threaded, got.amplitudes, 2 * (size_t)COLUMNS) == 0);
}

static void check_wavenumber(function_list list, double complex k) {
    static const double tolerances[] = {1e-1, 1e-2, 1e-3, 1e-4, 1e-6};
    SCRATCH(scratch);
    const size_t n = (size_t)list.count;
    direction directions[DIRECTIONS];
    triangle_rule rule;
    wave_results expected = new_results(&scratch, n);
    double complex *x = NULL;
    REQUIRE(NEW(&scratch, x, n));
    REQUIRE(triangle_rule_create(&scratch, DEGREE, &rule));
    smooth_current(list, cabs(k), x);
    for (int d = 0; d < DIRECTIONS; d++) directions[d] = direction_at(0.3 * d, 1.7 * d);
    for (size_t i = 0; i < n * COLUMNS; i++) {
        double complex pattern = 0;
        add_expected(k, &list.functions[i % n], &rule, &directions[i / n / 2], (int)(i / n % 2),
                     &expected.b[i], &pattern);
        expected.amplitudes[i / n] += pattern * x[i % n];
    }
    printf("k = %g%+gj", creal(k), cimag(k));
    for (size_t t = 0; t < COUNT_OF(tolerances); t++)
        check_request((wave_request){k, tolerances[t], 1, list, directions, DIRECTIONS}, x, &expected);
    printf("\n");
}

int main(void) {
    SCRATCH(scratch);
    const mesh fine = shape_sphere(&scratch, 1, 0.1), coarse = shape_finned_box(&scratch, 1, 0.5, 0.3);
    const test_weights weights = {2 * I, 0.5F, 0.25F - 0.5F * I};
    const function_list odd = functions_of(&coarse, weights);
    make_odd(odd);
    check_wavenumber(functions_of(&fine, weights), 2 * PI);
    check_wavenumber(odd, 1e-4);
    check_wavenumber(odd, CMPLX(-2, -1));
    check_wavenumber(odd, 12);
    setenv("ACEFMM_ISA", "plain", 1);
    check_wavenumber(odd, CMPLX(1.5, -1));
    return check_exit_status();
}
