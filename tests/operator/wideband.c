/* The tolerance from static to large bodies, with loss, on uneven meshes and in any unit; and its estimate.
 */
#include "body.h"

enum { ROWS = 80 };

static void check_at(body b, double tolerance) {
    b.options.tolerance = tolerance;
    body_integrate(&b, ROWS);
    check_body(&b);
}

static void test_wavenumbers(void) {
    SCRATCH(memory);
    const mesh rod = shape_rod(&memory, 4, 0.1, 0.1);
    const double complex wavenumbers[] = {1e-6,           0.01,         0.5,         -WAVENUMBER,
                                          CMPLX(6, -0.5), CMPLX(6, -6), CMPLX(0, -3)};
    for (size_t i = 0; i < COUNT_OF(wavenumbers); i++) check_at(body_of(rod, wavenumbers[i], 0.5), 1e-3);

    body physics = body_of(rod, CMPLX(6, 0.5), 0.5);
    physics.options.time_sign = -1;
    check_at(physics, 1e-3);
}

static void test_tolerances(void) {
    SCRATCH(memory);
    const mesh rod = shape_rod(&memory, 8, 0.07, 0.1);
    const double tolerances[] = {1e-1, 1e-2, 1e-4, 1e-6};
    for (size_t i = 0; i < COUNT_OF(tolerances); i++) check_at(body_of(rod, WAVENUMBER, 0.5), tolerances[i]);
}

static void test_uneven_meshes(void) {
    SCRATCH(memory);
    check_at(body_of(shape_graded_sphere(&memory, 0.5, 0.1, 1e-4, 0.35), WAVENUMBER, 0.5), 1e-3);
    check_at(body_of(shape_two_spheres(&memory, 0.5, 0.1, 0.002, 0.0005), WAVENUMBER, 1), 1e-3);
    check_at(body_of(shape_sphere(&memory, 0.0025, 0.0003), WAVENUMBER, 0.5), 1e-3);
}

static void test_options(void) {
    SCRATCH(memory);
    body b = body_of(shape_graded_sphere(&memory, 0.4, 0.1, 1e-3, 0.4), WAVENUMBER, 0.5);
    body_integrate(&b, b.count); /* a few rows carry the far norm, and a sample would miss them */
    b.options.balance = 1;
    b.options.leaf_size = 20;
    check_body(&b);

    b = body_of(shape_rod(&memory, 8, 0.07, 0.1), WAVENUMBER, 0.5);
    body_integrate(&b, ROWS);
    b.options.tune = 1;
    check_body(&b);
    b.options.tune = 0;
    b.options.precision = ACEFMM_PRECISION_DOUBLE;
    check_body(&b);
}

static void test_units(void) {
    const double units[] = {1e-9, 1e7};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        SCRATCH(memory);
        mesh rod = shape_rod(&memory, 4, 0.1, 0.1);
        mesh_scale(&rod, units[i]);
        check_at(body_of(rod, WAVENUMBER / units[i], 0.5), 1e-3);
    }
}

static void check_estimate(acefmm_rwg *op, const double complex *x, int rows, double expected, double slack) {
    double estimate = 0;
    REQUIRE(acefmm_rwg_estimate_error(op, x, rows, &estimate));
    CHECK_BELOW(fabs(log(estimate / expected)), log(slack));
}

static void test_estimate(void) {
    SCRATCH(memory);
    body b = small_rod(&memory);
    const double complex *x = random_vectors(&b, 1);
    acefmm_rwg *op = body_operator(&b);
    const pattern near = pattern_of(&memory, op);
    double far_estimate = 0;
    REQUIRE(acefmm_rwg_estimate_error(op, x, b.count, &far_estimate));

    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    const errors measured = product_errors(&b, op, &near, x);
    CHECK_BELOW(fabs(far_estimate / measured.far - 1), 0.1);
    check_estimate(op, x, b.count, measured.whole, 1.1);
    check_estimate(op, NULL, 0, measured.whole, 2);

    REQUIRE(acefmm_rwg_fill_near(op, entry_of_body, &b));
    check_estimate(op, x, b.count, product_errors(&b, op, &near, x).whole, 1.1);
    REQUIRE(acefmm_rwg_destroy(&op));
}

int main(void) {
    test_wavenumbers();
    test_tolerances();
    test_uneven_meshes();
    test_options();
    test_units();
    test_estimate();
    return check_exit_status();
}
