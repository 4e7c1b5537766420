/* A solve on a body, or a mesh, far smaller than a wavelength says that it may be wrong. */
#include "body.h"
#include "warnings.h"

static bool is_doubted(const acefmm_rwg *op) {
    acefmm_rwg_verdict v = {.size = sizeof v};
    REQUIRE(acefmm_rwg_get_verdict(op, &v));
    return v.doubtful_solve;
}

static void check_solve(const body *b, acefmm_rwg *op, double residual, bool doubted, const char *warning) {
    acefmm_solve_options options = ACEFMM_SOLVE_OPTIONS_INIT;
    double complex *x = wave_vector(b), *y = new_vectors(b, 1);
    options.residual = residual;
    REQUIRE(acefmm_rwg_apply(op, x, y));
    warnings_begin();
    const acefmm_status status = acefmm_rwg_solve(op, 1, y, x, &options, NULL);
    warnings_expect(warning);
    REQUIRE(status);
    CHECK(is_doubted(op) == doubted);
}

static acefmm_rwg *filled_operator(const body *b) {
    acefmm_rwg *op = body_operator(b);
    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    CHECK(!is_doubted(op));
    return op;
}

/* It warns once, however many solves there are. */
static void check_sphere(mesh sphere, double ka, double alpha, bool quiet, bool doubted) {
    body b = body_of(sphere, ka, alpha);
    b.options.quiet = quiet;
    acefmm_rwg *op = filled_operator(&b);
    check_solve(&b, op, 0, doubted, doubted && !quiet ? "wavelengths across" : NULL);
    check_solve(&b, op, 0, doubted, NULL);
    REQUIRE(acefmm_rwg_destroy(&op));
}

/* The way out that the warning names. */
static void check_tighter(mesh sphere) {
    body b = body_of(sphere, 0.02, 1);
    b.options.tolerance = 1e-5;
    acefmm_rwg *op = filled_operator(&b);
    check_solve(&b, op, 1e-3, true, "smaller `residual`");
    check_solve(&b, op, 1e-5, false, NULL);
    REQUIRE(acefmm_rwg_destroy(&op));
}

/* A resonant wire carries charges whose fields all but cancel, which the usual product cannot follow. */
static void check_wire(mesh wire, double tolerance, bool doubted) {
    body b = body_of(wire, 2 * PI, 0.5);
    b.options.tolerance = tolerance;
    acefmm_rwg *op = filled_operator(&b);
    warnings_begin();
    const acefmm_status status = acefmm_rwg_solve(op, 1, wave_vector(&b), new_vectors(&b, 1), NULL, NULL);
    warnings_expect(doubted ? "the mesh is so fine" : NULL);
    REQUIRE(status);
    CHECK(is_doubted(op) == doubted);
    REQUIRE(acefmm_rwg_destroy(&op));
}

int main(void) {
    SCRATCH(memory);
    const mesh sphere = shape_sphere(&memory, 1, 0.6);
    check_sphere(sphere, 1e-4, 0.5, false, true);
    check_sphere(sphere, 0.02, 0.5, false, false);
    check_sphere(sphere, 0.085, 1, true, true); /* k times the diagonal is just under 0.3 */
    check_sphere(sphere, 0.12, 1, false, false);
    check_tighter(sphere);
    const mesh wire = shape_rod(&memory, 0.46, 0.005, 0.006);
    check_wire(wire, 1e-3, true);
    check_wire(wire, 5e-5, false);
    return check_exit_status();
}
