/* The dense solver against rows integrated apart from it, and against the Mie series. */
#include "solve/dense_lu.h"
#include "base/host.h"
#include "solve/scatterer.h"
#include "support/check.h"
#include "support/dense_rows.h"
#include "support/shapes.h"

static acefmm_status factor(const scatterer *s, pool *owner, double residual, dense_lu *lu) {
    return team_conclude(s->team, scatterer_factor(s, owner, 1e-3, residual, lu));
}

static double complex *solve(const dense_lu *lu, pool *owner, int vectors, const double complex *b) {
    double complex *x = NULL;
    REQUIRE(NEW(owner, x, vectors * lu->inverse.rows));
    REQUIRE(lu->inverse.apply(lu->inverse.context, vectors, b, x));
    return x;
}

/* Some rows of the matrix, with integrals of their own, must give back the right-hand sides. */
static void test_rows(team *t, double edge, double residual, precision expected, int vectors) {
    SCRATCH(scratch);
    const mesh m = shape_plate(&scratch, 1, 0.6, edge);
    const scatterer s = scatterer_create(t, &scratch, &m, 2 * PI, 1);
    const size_t rows = s.mine.count, total = s.all.count;
    double complex *wanted = NULL, *b = NULL;
    REQUIRE(NEW(&scratch, wanted, total * vectors));
    REQUIRE(NEW(&scratch, b, rows * vectors));
    for (size_t i = 0; i < total * vectors; i++) wanted[i] = cexp(I * square((double)i));
    dense_rows_apply(s.k, 1e-3, s.mine, s.all, wanted, vectors, b);

    dense_lu lu;
    REQUIRE(factor(&s, &scratch, residual, &lu));
    CHECK(lu.precision == expected && lu.condition >= 1 && lu.condition < 1e5);
    CHECK_BELOW(lu.residual, residual);
    const double complex *x = solve(&lu, &scratch, vectors, b);
    for (int j = 0; j < vectors; j++) {
        const double complex *mine = wanted + j * total + (s.mine.functions - s.all.functions);
        CHECK_BELOW(relative_error(t, x + j * rows, mine, 2 * rows), 1e-2);
    }
}

static void test_small_sphere(team *t, double ka, double alpha) {
    SCRATCH(scratch);
    const mesh m = shape_sphere(&scratch, 1, 0.24);
    const scatterer s = scatterer_create(t, &scratch, &m, ka, alpha);
    dense_lu lu;
    REQUIRE(factor(&s, &scratch, 1e-3, &lu));
    const double complex *x = solve(&lu, &scratch, 2, scatterer_excite(&s, &scratch, 0, 0));
    CHECK_BELOW(scatterer_error_from_mie(&s, 1, x), 0.3);
}

static void test_refusals(team *t) {
    SCRATCH(scratch);
    const mesh m = shape_sphere(&scratch, 1, 0.5);
    scatterer s = scatterer_create(t, &scratch, &m, 1e-9, 1);
    dense_lu lu;
    CHECK_FAILS(factor(&s, &scratch, 1e-3, &lu), ACEFMM_ERROR_TOLERANCE, "singular");

    s = scatterer_create(t, &scratch, &m, 1, 1);
    if (t->rank == 0) ((rwg_function *)s.mine.functions)[0] = s.mine.functions[1];
    CHECK_FAILS(factor(&s, &scratch, 1e-3, &lu), ACEFMM_ERROR_TOLERANCE, "singular");
    s.mine.count = 0;
    CHECK_FAILS(factor(&s, &scratch, 1e-3, &lu), ACEFMM_ERROR_ARGUMENT, "no unknowns");
}

int main(void) {
    team *t = test_world();
    t->threads = t->size == 1 ? 2 : 1;
    host_enter(t->threads);
    test_rows(t, 0.08, 1e-3, SINGLE, 7);
    test_rows(t, 0.08, 1e-9, DOUBLE, 1);
    test_rows(t, 0.3, 1e-3, SINGLE, 2); /* less than one block */
    test_small_sphere(t, 0.01, 1);
    test_small_sphere(t, 0.01, 0.5);
    test_refusals(t);
    host_leave(t->threads);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
