/* The tolerance holds for whole products, on every instruction set that ACEFMM_ISA allows. */
#include "bodies.h"
#include "integrals/block.h"
#include "support/check.h"
#include "support/dense_rows.h"

#include <stdio.h>

enum { ROWS = 24, VECTORS = 2 };

static const double tolerances[] = {1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6};

/* The errors of the random and the smooth product. */
static void product_errors(double complex k, double tolerance, function_list rows, function_list all,
                           const double complex *x, const double complex *expected, double errors[VECTORS]) {
    SCRATCH(scratch);
    block_filler *filler = NULL;
    double complex *block = NULL;
    REQUIRE(block_filler_create(&scratch, k, tolerance, 1, &filler));
    REQUIRE(NEW(&scratch, block, ROWS * all.count));
    block_fill(filler, 0, rows, all, DOUBLE, block, ROWS);
    for (size_t v = 0; v < VECTORS; v++) {
        double complex y[ROWS] = {0};
        for (size_t i = 0; i < ROWS * (size_t)all.count; i++)
            y[i % ROWS] += block[i] * x[v * all.count + i / ROWS];
        errors[v] = relative_error(NULL, y, expected + v * ROWS, 2 * (size_t)ROWS);
    }
}

static void check_operator(const mesh *body, double complex k, test_weights weights) {
    const function_list all = functions_of(body, weights);
    local_index indices[ROWS];
    const function_list rows = {all.functions, indices, ROWS};
    double complex *x = NULL, expected[VECTORS * ROWS];
    uint64_t seed = 7;
    REQUIRE(NEW(body->owner, x, VECTORS * all.count));
    for (local_index i = 0; i < all.count; i++) x[i] = cexp(2 * PI * I * random_uniform(&seed));
    smooth_current(all, cabs(k), x + all.count);
    dense_rows_sample(all.count, ROWS, seed, indices);
    dense_rows_apply(k, 1e-6, rows, all, x, VECTORS, expected);
    for (size_t t = 0; t < COUNT_OF(tolerances); t++) {
        double errors[VECTORS];
        product_errors(k, tolerances[t], rows, all, x, expected, errors);
        printf(" | %5.3f %5.3f", errors[0] / tolerances[t], errors[1] / tolerances[t]);
        CHECK_BELOW(worst_of(errors[0], errors[1]), tolerances[t] / 2); /* half is left for the far product */
    }
    printf("\n");
}

/* `phase` is k times the mean edge. */
static void check_body(const char *name, mesh body, double complex phase) {
    const double complex k = phase / mesh_measure(&body).mean_edge;
    printf("%-16s L", name);
    check_operator(&body, k, (test_weights){1, 0, 0});
    printf("%-16s M", "");
    check_operator(&body, k, (test_weights){0, 1, 0});
}

static mesh shaken(mesh body, double distance) {
    mesh_shake(&body, distance);
    return body;
}

static mesh stretched(mesh body, double factor) {
    for (local_index i = 0; i < body.node_count; i++) mesh_node(&body, i)[2] *= factor;
    return body;
}

int main(void) {
    SCRATCH(p);
    printf("errors of a random and a smooth product, as fractions of each tolerance\n");
    check_body("sphere", shape_sphere(&p, 1, 0.13), 0.63);
    check_body("fine", shape_sphere(&p, 1, 0.13), 0.2);
    check_body("static", shape_sphere(&p, 1, 0.13), 1e-4);
    check_body("coarse", shape_sphere(&p, 1, 0.2), -2.5);
    check_body("lossy", shape_sphere(&p, 1, 0.2), CMPLX(1, -1));
    check_body("skin", shape_sphere(&p, 1, 0.3), CMPLX(5, -5));
    check_body("rough", shaken(shape_sphere(&p, 1, 0.13), 0.04), 0.63);
    check_body("cube", shape_box(&p, 1, 1, 1, 0.1), 0.63);
    check_body("plate", shape_plate(&p, 3, 2, 0.1), 0.63);
    check_body("fin", shape_finned_box(&p, 1, 0.5, 0.12), 0.63);
    check_body("almond", shape_almond(&p, 1, 0.03), 0.63);
    check_body("thin plate", shape_box(&p, 1, 1, 0.002, 0.1), 0.63);
    check_body("lens", stretched(shape_sphere(&p, 1, 0.2), 0.02), 0.63);
    check_body("slivers", stretched(shape_sphere(&p, 1, 0.2), 15), 0.63);
    check_body("graded", shape_graded_sphere(&p, 1, 0.2, 2e-4, 0.4), 0.4);
    check_body("two sizes", shape_two_spheres(&p, 1, 0.3, 1e-3, 3e-4), 0.3);
    return check_exit_status();
}
