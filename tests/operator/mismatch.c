/* The check of a host's near values: it names each usual mistake, and spares hosts that are merely crude. */
#include "crude_host.h"
#include "warnings.h"

#include <stdio.h>

typedef enum way { BY_ENTRIES, BY_PAIRS, BY_ROWS } way;

static acefmm_rwg_verdict verdict_of(const acefmm_rwg *op) {
    acefmm_rwg_verdict v = {.size = sizeof v};
    REQUIRE(acefmm_rwg_get_verdict(op, &v));
    return v;
}

static acefmm_status give_rows(acefmm_rwg *op, host *h) {
    SCRATCH(scratch);
    const pattern p = pattern_of(&scratch, op);
    double complex *values = NULL;
    REQUIRE(NEW(&scratch, values, p.start[h->body.count]));
    for (local_index m = 0; m < h->body.count; m++)
        for (int64_t e = p.start[m]; e < p.start[m + 1]; e++) host_entry(h, m, p.columns[e], &values[e]);
    return acefmm_rwg_set_near_values(op, p.start, p.columns, values);
}

/* The fill succeeds with this verdict, and with a warning that contains `text` unless that is null. */
static acefmm_rwg_verdict check_fill(acefmm_rwg *op, host h, way how, int mismatch, const char *text) {
    warnings_begin();
    const acefmm_status status = how == BY_ENTRIES ? acefmm_rwg_fill_near(op, host_entry, &h)
                                 : how == BY_PAIRS ? acefmm_rwg_fill_near_pairs(op, host_pair, &h)
                                                   : give_rows(op, &h);
    warnings_expect(text);
    REQUIRE(status);
    const acefmm_rwg_verdict v = verdict_of(op);
    CHECK(v.mismatch == mismatch);
    return v;
}

static double estimate_of(acefmm_rwg *op) {
    double error = NAN;
    REQUIRE(acefmm_rwg_estimate_error(op, NULL, 8, &error));
    return error;
}

static host scaled(host h, double complex factor) {
    h.l_weight *= factor;
    h.m_weight *= factor;
    return h;
}

static void check_gross_mistakes(acefmm_rwg *op, host right) {
    host h = right;
    h.k = -h.k;
    check_fill(op, h, BY_ENTRIES, ACEFMM_MISMATCH_TIME_SIGN, "time sign");
    h.l_weight = conj(h.l_weight);
    check_fill(op, h, BY_ROWS, ACEFMM_MISMATCH_TIME_SIGN, "conjugates of the weights");
    check_fill(op, scaled(right, -1), BY_ROWS, ACEFMM_MISMATCH_SCALE, "scale is (-");
    h = right;
    h.m_weight *= -4;
    check_fill(op, h, BY_ENTRIES, ACEFMM_MISMATCH_SCALE, "m_weight = (-");
    h = right;
    h.without_length = true;
    check_fill(op, h, BY_ENTRIES, ACEFMM_MISMATCH_SCALE, "set `without_length`");
    h = right;
    h.flipped_every = 10;
    check_fill(op, h, BY_ENTRIES, ACEFMM_MISMATCH_SIGNS, "minus triangles");
    h = right;
    h.has_ground = true;
    check_fill(op, h, BY_ENTRIES, ACEFMM_MISMATCH_GROUND, "ground plane at z = 0");
    h = right;
    h.k *= 2;
    check_fill(op, h, BY_ENTRIES, ACEFMM_MISMATCH_KERNEL, "check k");
    check_fill(op, scaled(right, 0), BY_ENTRIES, ACEFMM_MISMATCH_KERNEL, "another kernel");
    h = right;
    h.swapped = true;
    check_fill(op, h, BY_ENTRIES, ACEFMM_MISMATCH_TRANSPOSED, "matrix is transposed");
    h = right;
    h.transposed_blocks = true;
    check_fill(op, h, BY_PAIRS, ACEFMM_MISMATCH_TRANSPOSED, "each block is transposed");
    h = right;
    h.turns = 2;
    check_fill(op, h, BY_PAIRS, ACEFMM_MISMATCH_SIDE_ORDER, "sides in another order");
}

/* A mistake that is no larger than the errors of one point shows in a host with a better rule. */
static void check_slight_mistake(acefmm_rwg *op, host right) {
    const acefmm_rwg_verdict v =
        check_fill(op, scaled(right, 1.1), BY_ENTRIES, ACEFMM_MISMATCH_SCALE, "scale is (1.");
    CHECK_BELOW(fabs(v.misfit - 0.1), 0.01);
    CHECK(estimate_of(op) == v.misfit);
}

/* A rod that stands on the plane z = 0. */
static body standing_rod(pool *memory) {
    mesh m = shape_rod(memory, 1.4, 0.09, 0.1);
    for (local_index i = 0; i < m.node_count; i++) m.nodes[3 * i + 2] += 0.75;
    body b = body_of(m, WAVENUMBER, 0.5);
    b.options.leaf_size = 12;
    return b;
}

static void test_mistakes(pool *memory) {
    const body b = standing_rod(memory);
    const host crude = host_of(b, 1);
    acefmm_rwg *op = body_operator(&b);
    CHECK(verdict_of(op).compared_pairs == 0);
    check_gross_mistakes(op, crude);
    check_slight_mistake(op, host_of(b, 2));
    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    CHECK(verdict_of(op).mismatch == ACEFMM_MISMATCH_NONE && verdict_of(op).compared_pairs == 0);
    for (way how = BY_ENTRIES; how <= BY_ROWS; how++)
        CHECK(check_fill(op, crude, how, ACEFMM_MISMATCH_NONE, NULL).compared_pairs > 300);
    CHECK_BELOW(estimate_of(op), b.options.tolerance);
    CHECK_FAILS(acefmm_rwg_get_verdict(op, NULL), ACEFMM_ERROR_ARGUMENT, "null pointer");
    REQUIRE(acefmm_rwg_destroy(&op));
}

/* Even unknowns are the test functions, and odd ones the basis. */
static void one_block(void *context, int64_t m, int64_t n, acefmm_complex *value) {
    *value = 0;
    if (m % 2 == 0 && n % 2 == 1) host_entry(context, m, n, value);
}

static void test_unused_blocks(pool *memory) {
    body b = standing_rod(memory);
    b.options.quiet = 1;
    host right = host_of(b, 1), wrong = scaled(right, -1);
    acefmm_rwg *op = body_operator(&b);
    REQUIRE(acefmm_rwg_fill_near(op, one_block, &right));
    CHECK(verdict_of(op).mismatch == ACEFMM_MISMATCH_NONE && verdict_of(op).compared_pairs > 50);
    REQUIRE(acefmm_rwg_fill_near(op, one_block, &wrong));
    CHECK(verdict_of(op).mismatch == ACEFMM_MISMATCH_SCALE);
    REQUIRE(acefmm_rwg_destroy(&op));
}

/* The pairs whose edges begin closer than `separation`. */
static void set_own_pattern(acefmm_rwg *op, const body *b, double separation) {
    const pattern own = own_list(b, separation, separation);
    REQUIRE(acefmm_rwg_set_near_pattern(op, own.start, own.columns));
}

static void test_own_patterns(pool *memory) {
    body b = standing_rod(memory);
    b.options.quiet = 1;
    const host right = host_of(b, 1), wrong = scaled(right, 2);
    acefmm_rwg *op = body_operator(&b);
    set_own_pattern(op, &b, 0.2);
    CHECK(check_fill(op, right, BY_ROWS, ACEFMM_MISMATCH_NONE, NULL).compared_pairs > 100);
    check_fill(op, wrong, BY_ROWS, ACEFMM_MISMATCH_SCALE, NULL);
    set_own_pattern(op, &b, 1e-3);
    CHECK(verdict_of(op).mismatch == ACEFMM_MISMATCH_NONE);
    CHECK(check_fill(op, wrong, BY_ROWS, ACEFMM_MISMATCH_NONE, NULL).compared_pairs == 0);

    /* With every pair near, the product is the host's own. */
    set_own_pattern(op, &b, 10);
    check_fill(op, wrong, BY_ROWS, ACEFMM_MISMATCH_SCALE, NULL);
    CHECK_BELOW(estimate_of(op), b.options.tolerance);
    REQUIRE(acefmm_rwg_destroy(&op));
}

/* Rank 0 passes the whole mesh. The sample must be the one that a single rank takes. */
static void test_distributed(pool *memory) {
    const body b = standing_rod(memory);
    const host wrong = scaled(host_of(b, 1), I);
    acefmm_rwg_problem p = b.problem;
    acefmm_rwg *op = NULL, *alone = NULL;
    p.distributed = 1;
    if (test_world()->rank > 0) p.node_count = p.triangle_count = p.unknown_count = 0;
    REQUIRE(acefmm_rwg_create(&op, &p, &b.options, ACEFMM_COMM_WORLD));
    const double misfit = check_fill(op, wrong, BY_ENTRIES, ACEFMM_MISMATCH_SCALE, "scale is (").misfit;
    REQUIRE(acefmm_rwg_serve(op));
    if (test_world()->rank == 0) {
        CHECK(verdict_of(op).mismatch == ACEFMM_MISMATCH_SCALE && estimate_of(op) == misfit);
        REQUIRE(acefmm_rwg_create(&alone, &b.problem, &b.options, ACEFMM_COMM_NONE));
        CHECK_BELOW(
            fabs(check_fill(alone, wrong, BY_ENTRIES, ACEFMM_MISMATCH_SCALE, "scale").misfit - misfit), 1e-9);
        REQUIRE(acefmm_rwg_destroy(&alone));
    }
    REQUIRE(acefmm_rwg_destroy(&op));
}

/* One point on each triangle, in single precision. */
static void check_spared(const char *name, body b, int leaf_size) {
    b.options.leaf_size = leaf_size;
    b.options.tolerance = 1e-2;
    host h = host_of(b, 1);
    h.is_single = true;
    acefmm_rwg *op = body_operator(&b);
    const acefmm_rwg_verdict v = check_fill(op, h, BY_ENTRIES, ACEFMM_MISMATCH_NONE, NULL);
    if (test_world()->rank == 0)
        printf("%s: a misfit of %.3f in %d pairs\n", name, v.misfit, v.compared_pairs);
    CHECK(v.compared_pairs > 100);
    REQUIRE(acefmm_rwg_destroy(&op));
}

static void test_crude_hosts(pool *memory) {
    enum { SMALL = 12, WHOLE = 1000 }; /* leaves */
    const mesh plate = shape_plate(memory, 0.9, 0.9, 0.1), box = shape_box(memory, 0.6, 0.3, 0.1, 0.1);
    check_spared("a coarse mesh", body_of(plate, 2 * WAVENUMBER, 1), SMALL);
    check_spared("a low frequency", body_of(box, 1e-3, 1), SMALL);
    check_spared("loss", body_of(plate, CMPLX(WAVENUMBER, -8), 1), SMALL);
    check_spared("M on a plane", body_of(plate, WAVENUMBER, 0), SMALL);
    check_spared("M on a box", body_of(box, WAVENUMBER, 0), SMALL);
    check_spared("a thin strip", body_of(shape_plate(memory, 8, 0.01, 0.1), 10, 1), WHOLE);
    check_spared("a thin rod", body_of(shape_rod(memory, 2, 0.03, 0.1), 10, 1), WHOLE);
    check_spared("a graded mesh", body_of(shape_graded_sphere(memory, 0.2, 0.1, 1e-4, 0.8), WAVENUMBER, 1),
                 SMALL);
}

/* Across a sphere the L and M of the CFIE nearly cancel. */
static void test_cancelling_terms(pool *memory) {
    const body b = body_of(shape_sphere(memory, 0.25, 0.1), WAVENUMBER, 0.5);
    host h = host_of(b, 1);
    acefmm_rwg *op = body_operator(&b);
    check_fill(op, h, BY_ENTRIES, ACEFMM_MISMATCH_NONE, NULL);
    check_fill(op, scaled(h, 0.5), BY_ENTRIES, ACEFMM_MISMATCH_SCALE, "scale is (0.");
    h.k *= 2;
    check_fill(op, h, BY_ENTRIES, ACEFMM_MISMATCH_KERNEL, "check k");
    REQUIRE(acefmm_rwg_destroy(&op));
}

int main(void) {
    SCRATCH(memory);
    test_mistakes(&memory);
    test_unused_blocks(&memory);
    test_own_patterns(&memory);
    test_distributed(&memory);
    test_crude_hosts(&memory);
    test_cancelling_terms(&memory);
    return check_exit_status();
}
