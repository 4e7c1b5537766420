/* What makes an operator small, the leaves' modes and the near entries in 16 bits, must keep its tolerance
   for any weights and scales, and in blocks of any width. */
#include "api/handle.h"
#include "body.h"

enum { ROWS = 60, WIDEST = 8 };

/* Of the near matrix, as a product reads it. */
static double bytes_an_entry(const acefmm_rwg *op) {
    const near_matrix *near = operator_near(op->op);
    double totals[] = {near_p2p_cost(near, &(near_product){.part = PART_WHOLE}).bytes,
                       near_entry_count(near)};
    REQUIRE(team_reduce(test_world(), REDUCE_SUM, totals, COUNT_OF(totals)));
    return totals[0] / totals[1];
}

/* Each column against dense rows, and u^T (Z x) against (Z^T u)^T x. */
static void check_block(const body *b, acefmm_rwg *op, int vectors) {
    const double complex *x = random_vectors(b, vectors);
    double complex *y = new_vectors(b, vectors), *back = new_vectors(b, vectors),
                   *u = new_vectors(b, vectors);
    REQUIRE(acefmm_rwg_multiply(op, ACEFMM_PART_WHOLE, ACEFMM_PLAIN, vectors, x, y));
    for (size_t i = 0; i < (size_t)vectors * b->count; i++) u[i] = conj(y[i]);
    REQUIRE(acefmm_rwg_multiply(op, ACEFMM_PART_WHOLE, ACEFMM_TRANSPOSED, vectors, u, back));
    for (size_t first = 0; first < (size_t)vectors * b->count; first += b->count) {
        double complex forward = 0, backward = 0;
        for (size_t i = first; i < first + b->count; i++) {
            forward += u[i] * y[i];
            backward += back[i] * x[i];
        }
        CHECK_BELOW(rows_error(b, y + first, exact_product(b, NULL, ACEFMM_PART_WHOLE, x + first)), 1e-3);
        CHECK_BELOW(cabs(backward / forward - 1), 1e-4);
    }
}

/* M and K get complex weights that differ from triangle to triangle, so that a function has all three rows.
 */
static void test_weights_and_blocks(void) {
    SCRATCH(memory);
    body b = body_of(shape_sphere(&memory, 0.9, 0.1), WAVENUMBER, 0.5);
    const double complex *weights = random_vectors(&b, 2), *k_weights = weights + b.count;
    for (local_index i = 0; i < b.count; i++)
        for (int side = 0; side < 2; side++) {
            b.functions[i].weights[side].m = (float complex)weights[b.pairs[i][side]];
            b.functions[i].weights[side].k = (float complex)k_weights[b.pairs[i][side]];
        }
    b.problem.weights_per_triangle = 1;
    b.problem.m_weights = weights;
    b.problem.k_weights = k_weights;
    body_integrate(&b, ROWS);
    acefmm_rwg *op = body_operator(&b);
    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    const engine_plan *plan = engine_plan_of(operator_engine(op->op));
    CHECK(plan->leaf_count > 0 && plan->leaves[0].modes);
    CHECK_BELOW(bytes_an_entry(op), 4.6);
    check_products(&b, op);
    for (int vectors = 1; vectors <= WIDEST; vectors++) check_block(&b, op, vectors);
    REQUIRE(acefmm_rwg_destroy(&op));
}

/* One half of a plate has functions `ratio` times the other's, and a smooth current as much smaller unknowns.
   Entries that share a step then differ by that much. */
static double try_uneven_scales(double ratio) {
    SCRATCH(memory);
    body b = body_of(shape_plate(&memory, 3, 1, 0.1), WAVENUMBER, 1);
    double complex *x = wave_vector(&b), *y = new_vectors(&b, 1);
    double *scales = NULL;
    REQUIRE(NEW(&memory, scales, b.count));
    for (local_index i = 0; i < b.count; i++) {
        scales[i] = b.functions[i].ends[0][0] > 0.1 ? ratio : 1;
        b.functions[i].scale *= scales[i];
        x[i] /= scales[i];
    }
    b.problem.scales = scales;
    body_integrate(&b, b.count / 4);
    acefmm_rwg *op = body_operator(&b);
    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    REQUIRE(acefmm_rwg_apply(op, x, y));
    double complex *exact = exact_product(&b, NULL, ACEFMM_PART_WHOLE, x);
    for (local_index i = 0; i < b.row_count; i++) {
        y[b.rows[i]] /= scales[b.rows[i]];
        exact[i] /= scales[b.rows[i]];
    }
    CHECK_BELOW(rows_error(&b, y, exact), 1e-3);
    const double bytes = bytes_an_entry(op);
    REQUIRE(acefmm_rwg_destroy(&op));
    return bytes;
}

/* The host's entries are exact here, so the near part shows the rounding alone. */
static void test_rounding(void) {
    SCRATCH(memory);
    const body b = small_rod(&memory);
    const double complex *x = random_vectors(&b, 1);
    double complex *y = new_vectors(&b, 1);
    acefmm_rwg *op = body_operator(&b);
    const pattern near = pattern_of(&memory, op);
    REQUIRE(acefmm_rwg_fill_near(op, entry_of_body, (void *)&b));
    REQUIRE(acefmm_rwg_multiply(op, ACEFMM_PART_NEAR, ACEFMM_PLAIN, 1, x, y));
    CHECK_BELOW(bytes_an_entry(op), 5);
    CHECK_BELOW(rows_error(&b, y, exact_product(&b, &near, ACEFMM_PART_NEAR, x)), 1e-4);
    REQUIRE(acefmm_rwg_destroy(&op));
}

int main(void) {
    test_rounding();
    test_weights_and_blocks();
    CHECK_BELOW(try_uneven_scales(40), 7);
    CHECK(try_uneven_scales(1e4) >= 8);
    return check_exit_status();
}
