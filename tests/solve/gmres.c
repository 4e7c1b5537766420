/* GMRES on model matrices, with every residual checked by a product of the test's own. */
#include "solve/gmres.h"
#include "solve/model.h"
#include "support/check.h"

#include <string.h>

/* Solves, and checks that the residual is met and is the one reported. */
static solve_result solve_checked(const model *m, solve_settings settings, int columns,
                                  const double complex *b, double complex *x) {
    solve_result result;
    REQUIRE(gmres_solve(&m->map, NULL, &settings, columns, b, x, &result));
    const double residual = model_residual(m, columns, b, x);
    CHECK_BELOW(residual, 1.0001 * settings.residual);
    CHECK_BELOW(fabs(result.residual - residual), 1e-3 * residual + 1e-15);
    return result;
}

static void test_residuals_and_scales(team *t) {
    const double residuals[] = {1e-3, 1e-5, 1e-12}, scales[] = {1, 1e-60, 1e60};
    for (size_t i = 0; i < COUNT_OF(scales); i++) {
        SCRATCH(scratch);
        const model *m = model_create(t, &scratch, 200, scales[i], 1);
        const double complex *b = model_random_columns(m, &scratch, 1, 1);
        double complex *x = model_random_columns(m, &scratch, 1, 2);
        for (size_t j = 0; j < COUNT_OF(residuals); j++) {
            const solve_result whole = solve_checked(m, (solve_settings){.residual = residuals[j]}, 1, b, x);
            CHECK(whole.products == whole.iterations + 1);
            solve_settings settings = {.residual = residuals[j], .restart = 4};
            CHECK(solve_checked(m, settings, 1, b, x).iterations >= whole.iterations);
            settings.use_guess = true;
            CHECK(solve_checked(m, settings, 1, b, x).iterations == 0);
        }
    }
}

/* Columns that are zero, repeat or differ hugely in size, also with more of them than unknowns. */
static void test_blocks(team *t, int total, int columns, double residual) {
    SCRATCH(scratch);
    const model *m = model_create(t, &scratch, total, 1, 1.2);
    const size_t rows = m->map.rows;
    double complex *b = model_random_columns(m, &scratch, columns, 1);
    double complex *x = model_random_columns(m, &scratch, columns, 2);
    for (size_t i = 0; i < rows; i++) {
        b[i + rows] = 0;
        b[i + 2 * rows] = 1e40 * b[i];
        b[i + 3 * rows] *= 1e-40;
    }
    const solve_settings settings = {.residual = residual};
    const solve_result one = solve_checked(m, settings, 1, b, x);
    const solve_result all = solve_checked(m, settings, columns, b, x);
    CHECK(all.products <= (columns - 2) * one.products + columns + 2);
    for (size_t i = 0; i < rows; i++) CHECK(x[i + rows] == 0);
    solve_checked(m, (solve_settings){.residual = residual, .restart = 3}, columns, b, x);
    CHECK(solve_checked(m, settings, 1, b + rows, x).products == 0);
}

static void count_calls(void *context, const solve_result *so_far) {
    int *calls = context;
    CHECK(so_far->iterations == ++*calls);
}

static void test_giving_up(team *t) {
    SCRATCH(scratch);
    const model *m = model_create(t, &scratch, 60, 1, 1);
    const double complex *b = model_random_columns(m, &scratch, 1, 1);
    double complex *x = model_random_columns(m, &scratch, 1, 2);
    int calls = 0;
    solve_settings settings = {.max_iterations = 3, .progress = count_calls, .progress_context = &calls};
    solve_result result;
    CHECK_FAILS(gmres_solve(&m->map, NULL, &settings, 1, b, x, &result), ACEFMM_ERROR_CONVERGENCE,
                "in 3 iterations");
    CHECK(calls == 3 && result.residual < 0.5);
    CHECK_BELOW(fabs(result.residual - model_residual(m, 1, b, x)), 1e-6);

    if (t->rank == 0) memset(m->entries, 0, m->map.total * sizeof *m->entries);
    settings = (solve_settings){0};
    CHECK_FAILS(gmres_solve(&m->map, NULL, &settings, 1, b, x, &result), ACEFMM_ERROR_CONVERGENCE,
                "singular");
    CHECK(result.residual < 0.5 && result.iterations < 500);
    CHECK_BELOW(fabs(result.residual - model_residual(m, 1, b, x)), 1e-6);
}

static void check_refused(const model *m, solve_settings settings, const double complex *b,
                          const char *text) {
    SCRATCH(scratch);
    solve_result result;
    double complex *x = model_random_columns(m, &scratch, 1, 2);
    CHECK_FAILS(team_conclude(m->map.team, gmres_solve(&m->map, NULL, &settings, 1, b, x, &result)),
                ACEFMM_ERROR_ARGUMENT, text);
}

static void test_bad_input(team *t) {
    SCRATCH(scratch);
    const model *m = model_create(t, &scratch, 30, 1, 1);
    double complex *b = model_random_columns(m, &scratch, 1, 1);
    check_refused(m, (solve_settings){.residual = NAN}, b, "the residual is");
    check_refused(m, (solve_settings){.restart = -1}, b, "negative");
    if (t->size > 1) check_refused(m, (solve_settings){.restart = t->rank}, b, "disagree");
    if (t->rank == 0) m->entries[1] = NAN;
    check_refused(m, (solve_settings){0}, b, "a product with the matrix is not finite");
    if (t->rank == 0) b[0] = INFINITY;
    check_refused(m, (solve_settings){0}, b, "right-hand side 1 is not finite");
}

static void test_threads(team *t) {
    SCRATCH(scratch);
    const model *m = model_create(t, &scratch, 1100, 1, 0.3);
    const double complex *b = model_random_columns(m, &scratch, 2, 1);
    double complex *x[2];
    for (int i = 0; i < 2; i++) {
        x[i] = model_random_columns(m, &scratch, 2, 2);
        t->threads = 3 - 2 * i;
        solve_checked(m, (solve_settings){.residual = 1e-3}, 2, b, x[i]);
    }
    CHECK(relative_error(t, x[0], x[1], 4 * (size_t)m->map.rows) == 0);
}

int main(void) {
    team *t = test_world();
    test_threads(t);
    test_residuals_and_scales(t);
    test_blocks(t, 200, 20, 1e-3);
    test_blocks(t, 200, 5, 1e-10);
    test_blocks(t, 1, 4, 1e-3);
    test_blocks(t, 7, 12, 1e-4);
    test_blocks(t, 30, 110, 1e-9);
    test_giving_up(t);
    test_bad_input(t);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
