/* The main job: pattern, products and a solve, against dense rows. */
#include "body.h"

#include <string.h>

enum { ROWS = 100, VECTORS = 11 };

static void test_bodies(void) {
    SCRATCH(memory);
    body bodies[] = {body_of(shape_sphere(&memory, 1, 0.1), WAVENUMBER, 0.5),
                     body_of(shape_almond(&memory, 3, 0.1), WAVENUMBER, 0.5),
                     body_of(shape_plate(&memory, 3, 2, 0.1), WAVENUMBER, 1)};
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        body_integrate(&bodies[i], ROWS);
        check_body(&bodies[i]);
    }
}

/* Each row lies on one rank, ascends, and holds its diagonal. */
static void test_pattern(const body *b, acefmm_rwg *op) {
    const pattern near = pattern_of(b->memory, op);
    global_index *diagonals = NULL;
    REQUIRE(NEW(b->memory, diagonals, b->count));
    for (local_index row = 0; row < b->count; row++)
        for (int64_t e = near.start[row]; e < near.start[row + 1]; e++) {
            CHECK(e == near.start[row] || near.columns[e - 1] < near.columns[e]);
            diagonals[row] += near.columns[e] == row;
        }
    REQUIRE(team_reduce_indices(test_world(), REDUCE_SUM, diagonals, b->count));
    for (local_index row = 0; row < b->count; row++) CHECK(diagonals[row] == 1);
}

static void test_blocks_and_scales(const body *b, acefmm_rwg *op) {
    double complex *x = random_vectors(b, VECTORS), *y = new_vectors(b, VECTORS), *single = new_vectors(b, 1);
    for (local_index i = 0; i < b->count; i++) {
        x[i] *= 1e-60;
        x[b->count + i] *= 1e60;
    }
    REQUIRE(acefmm_rwg_multiply(op, ACEFMM_PART_WHOLE, ACEFMM_PLAIN, VECTORS, x, y));
    for (int v = 0; v < VECTORS; v++) {
        const size_t first = (size_t)v * b->count;
        CHECK_BELOW(rows_error(b, y + first, exact_product(b, NULL, ACEFMM_PART_WHOLE, x + first)), 1e-3);
        memcpy(single, x + first, b->count * sizeof *x);
        REQUIRE(acefmm_rwg_apply(op, single, single));
        CHECK_BELOW(rows_error(b, y + first, single), 1e-4);
    }
}

static void test_solve(const body *b, acefmm_rwg *op) {
    double complex *rhs = random_vectors(b, 2), *x = new_vectors(b, 2);
    acefmm_solve_options options = ACEFMM_SOLVE_OPTIONS_INIT;
    acefmm_solve_report report = {.size = sizeof report};
    REQUIRE(acefmm_rwg_solve(op, 2, rhs, x, NULL, &report));
    CHECK(report.iterations > 1 && report.products > report.iterations);
    CHECK_BELOW(report.residual, 1e-3);
    for (size_t v = 0; v < 2; v++)
        CHECK_BELOW(
            rows_error(b, rhs + v * b->count, exact_product(b, NULL, ACEFMM_PART_WHOLE, x + v * b->count)),
            2e-3);

    options.use_guess = 1;
    REQUIRE(acefmm_rwg_solve(op, 1, rhs, x, &options, &report));
    CHECK(report.iterations == 0);

    options = (acefmm_solve_options){sizeof options, .max_iterations = 2,
                                     .preconditioner = ACEFMM_PRECONDITIONER_NONE};
    CHECK_FAILS(acefmm_rwg_solve(op, 1, rhs, x, &options, &report), ACEFMM_ERROR_CONVERGENCE, "residual");
    CHECK_BELOW(fabs(rows_error(b, exact_product(b, NULL, ACEFMM_PART_WHOLE, x), rhs) / report.residual - 1),
                0.01);
}

/* Far under the tolerance, as the operator's own product sees it. */
static void test_small_residual(const body *b, acefmm_rwg *op) {
    double complex *rhs = random_vectors(b, 1), *x = new_vectors(b, 1);
    const acefmm_solve_options options = {sizeof options, .residual = 1e-9};
    REQUIRE(acefmm_rwg_solve(op, 1, rhs, x, &options, NULL));
    REQUIRE(acefmm_rwg_apply(op, x, x));
    CHECK_BELOW(rows_error(b, x, rhs), 1e-9);
    check_products(b, op);
}

static void test_threads(body *b) {
    const double complex *x = random_vectors(b, 1);
    double complex *y[] = {new_vectors(b, 2), new_vectors(b, 2)};
    for (int i = 0; i < 2; i++) {
        b->options.threads = 1 + 2 * i;
        acefmm_rwg *op = body_operator(b);
        REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
        REQUIRE(acefmm_rwg_apply(op, x, y[i]));
        REQUIRE(acefmm_rwg_multiply(op, ACEFMM_PART_WHOLE, ACEFMM_TRANSPOSED, 1, x, y[i] + b->count));
        REQUIRE(acefmm_rwg_destroy(&op));
    }
    CHECK(relative_error(NULL, y[0], y[1], 4 * (size_t)b->count) == 0);
}

int main(void) {
    test_bodies();
    SCRATCH(memory);
    body b = small_rod(&memory);
    acefmm_rwg *op = body_operator(&b);
    test_pattern(&b, op);
    REQUIRE(acefmm_rwg_fill_near(op, entry_of_body, &b));
    check_products(&b, op);
    test_blocks_and_scales(&b, op);
    test_solve(&b, op);
    test_small_residual(&b, op);
    REQUIRE(acefmm_rwg_destroy(&op));
    test_threads(&b);
    return check_exit_status();
}
