/* What block_fill promises apart from accuracy. */
#include "base/dispatch.h"
#include "bodies.h"
#include "integrals/block.h"
#include "support/check.h"
#include "support/function_points.h"

#include <stdlib.h>

#define WAVENUMBER 3.0

static const test_weights mixed = {2 * I, 0.5F, 0.25F - 0.5F * I};

static double matrix_error(const double complex *got, const double complex *expected, local_index n) {
    return relative_error(NULL, got, expected, 2 * (size_t)n * n);
}

static void test_symmetry(const mesh *body, test_weights weights) {
    const function_list list = functions_of(body, weights);
    const size_t n = (size_t)list.count;
    double complex *z = matrix_of(body->owner, list, CMPLX(WAVENUMBER, -1), 1e-5), *transposed = NULL;
    REQUIRE(NEW(body->owner, transposed, n * n));
    for (size_t i = 0; i < n * n; i++) transposed[i] = z[i / n + i % n * n];
    CHECK_BELOW(matrix_error(transposed, z, list.count), 1e-5);
}

static void test_instruction_sets(const mesh *body, double complex k, double tolerance, double rounding) {
    const function_list list = functions_of(body, mixed);
    const double complex *plain = NULL;
    for (instruction_set isa = ISA_PLAIN; isa <= ISA_AVX512; isa++) {
        setenv("ACEFMM_ISA", isa_name(isa), 1);
        if (isa_in_use() != isa) break;
        const double complex *z = matrix_of(body->owner, list, k, tolerance);
        if (isa == ISA_PLAIN) plain = z;
        CHECK_BELOW(matrix_error(z, plain, list.count), rounding);
    }
    unsetenv("ACEFMM_ISA");
}

/* Scattered lists with repeats, longer than a tile, into a padded block of floats. */
static void test_lists(const mesh *body) {
    enum { ROWS = 70, COLUMNS = 600, LEADING = 73 };
    static float complex block[COLUMNS][LEADING];
    const function_list all = functions_of(body, mixed);
    const double complex *z = matrix_of(body->owner, all, WAVENUMBER, 1e-2);
    local_index picks[ROWS + COLUMNS];
    uint64_t seed = 3;
    for (int i = 0; i < ROWS + COLUMNS; i++) picks[i] = (local_index)(random_uniform(&seed) * all.count);
    const function_list rows = {all.functions, picks, ROWS}, columns = {all.functions, picks + ROWS, COLUMNS},
                        none = {0};
    block_filler *filler = NULL;
    REQUIRE(block_filler_create(body->owner, WAVENUMBER, 1e-2, 2, &filler));
    block_fill(filler, 0, none, columns, SINGLE, NULL, 0);
    block_fill(filler, 0, rows, none, SINGLE, NULL, 0);
    block_fill(filler, 1, rows, columns, SINGLE, block, LEADING);
    double worst = 0;
    for (int j = 0; j < COLUMNS; j++) {
        for (int i = 0; i < ROWS; i++)
            worst =
                worst_of(worst, cabs(block[j][i] / z[picks[i] + (size_t)all.count * picks[ROWS + j]] - 1));
        CHECK(block[j][ROWS] == 0);
    }
    CHECK_BELOW(worst, 1e-6);
}

/* The formula of function_point. */
static double complex entry_by_points(const rwg_function *test, const rwg_function *source,
                                      const triangle_rule *rule) {
    function_point x[2 * 33], y[2 * 33];
    const int x_count = function_points(test, rule, x), y_count = function_points(source, rule, y);
    double complex sum = 0;
    for (int i = 0; i < x_count * y_count; i++) {
        const function_point *p = &x[i / y_count], *q = &y[i % y_count];
        const test_weights *w = &test->weights[p->side];
        double apart[3], curl[3];
        subtract3(p->position, q->position, apart);
        cross3(apart, q->current, curl);
        const double r = norm3(apart);
        const double complex g = cexp(-I * WAVENUMBER * r) / (4 * PI * r),
                             slope = -(1 + I * WAVENUMBER * r) * g / (r * r);
        sum += w->l * g * (dot3(p->current, q->current) - p->charge * q->charge / square(WAVENUMBER)) +
               slope * (w->k * dot3(p->current, curl) - w->m * dot3(p->rotated, curl));
    }
    return sum;
}

static void test_odd_functions(const mesh *body) {
    const function_list list = functions_of(body, mixed);
    const size_t n = (size_t)list.count;
    make_odd(list);
    const double complex *z = matrix_of(body->owner, list, WAVENUMBER, 1e-7);
    triangle_rule rule;
    REQUIRE(triangle_rule_create(body->owner, 12, &rule));
    double error = 0, norm = 0;
    for (size_t i = 0; i < n * n; i += 37) {
        const rwg_function *test = &list.functions[i % n], *source = &list.functions[i / n];
        double centres[2][3], apart[3];
        const double radii = function_ball(test, centres[0]) + function_ball(source, centres[1]);
        subtract3(centres[0], centres[1], apart);
        if (norm3(apart) < 1.5 * radii) continue;
        error += squared_modulus(z[i] - entry_by_points(test, source, &rule));
        norm += squared_modulus(z[i]);
    }
    CHECK_BELOW(sqrt(error / norm), 1e-6);
}

/* Only the ratio of size to wavelength matters, in any unit and far from the origin. */
static void test_units(pool *owner, double unit, double shift) {
    mesh body = shape_sphere(owner, 1, 0.6);
    const test_weights scaled = {mixed.l / (float)unit, mixed.m, mixed.k};
    const double complex *expected = matrix_of(owner, functions_of(&body, mixed), 1, 1e-5);
    for (local_index i = 0; i < 3 * body.node_count; i++) body.nodes[i] = (body.nodes[i] + shift) * unit;
    const function_list list = functions_of(&body, scaled);
    double complex *z = matrix_of(owner, list, 1 / unit, 1e-3);
    for (local_index i = 0; i < list.count * list.count; i++) z[i] /= square(unit);
    CHECK_BELOW(matrix_error(z, expected, list.count), 5e-4);
}

int main(void) {
    SCRATCH(scratch);
    mesh finned = shape_finned_box(&scratch, 1, 0.5, 0.4);
    const mesh thin = shape_box(&scratch, 0.6, 0.4, 0.01, 0.3);
    mesh_shake(&finned, 0.05);
    test_symmetry(&finned, (test_weights){1, 0, 0});
    test_symmetry(&finned, (test_weights){0, 0, 1});
    test_instruction_sets(&finned, WAVENUMBER, 1e-3, 1e-5);
    test_instruction_sets(&thin, CMPLX(WAVENUMBER, -1), 1e-5, 1e-7);
    test_lists(&finned);
    test_odd_functions(&finned);
    test_units(&scratch, 1e-12, 0);
    test_units(&scratch, 1e9, 1e6);
    return check_exit_status();
}
