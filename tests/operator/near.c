/* The near field the host's way: values by rows and by pairs of triangles, and a pattern of its own. */
#include "body.h"
#include "integrals/block.h"

/* The host's values are Z times this, so that they cannot be mistaken for the library's. */
static const double complex marker = 1 + 2 * I;

static void marked_entry(void *context, int64_t m, int64_t n, acefmm_complex *value) {
    *value = marker * body_entry(context, m, n);
}

/* The near part is `factor` times that of Z, and the far part is the rest of Z, also when transposed. */
static void check_parts(const body *b, acefmm_rwg *op, double complex factor) {
    const pattern near = pattern_of(b->memory, op);
    const double complex *x = random_vectors(b, 2), *other = x + b->count;
    double complex *y = new_vectors(b, 2), *exact[3];
    for (int part = ACEFMM_PART_FAR; part <= ACEFMM_PART_NEAR; part++)
        exact[part] = exact_product(b, &near, part, x);
    exact[ACEFMM_PART_WHOLE] = new_vectors(b, 1);
    for (local_index i = 0; i < b->count; i++) {
        exact[ACEFMM_PART_NEAR][i] *= factor;
        exact[ACEFMM_PART_WHOLE][i] = exact[ACEFMM_PART_NEAR][i] + exact[ACEFMM_PART_FAR][i];
    }
    for (int part = ACEFMM_PART_WHOLE; part <= ACEFMM_PART_NEAR; part++) {
        const double tolerance = part == ACEFMM_PART_FAR ? 1e-2 : 1e-3;
        double complex difference = 0;
        double size = 0;
        REQUIRE(acefmm_rwg_multiply(op, part, ACEFMM_PLAIN, 2, x, y));
        CHECK_BELOW(rows_error(b, y, exact[part]), tolerance);
        REQUIRE(acefmm_rwg_multiply(op, part, ACEFMM_TRANSPOSED, 2, x, y));
        for (local_index i = 0; i < b->count; i++) {
            difference += y[b->count + i] * x[i] - other[i] * exact[part][i];
            size = hypot(size, cabs(other[i] * exact[part][i]));
        }
        CHECK_BELOW(cabs(difference) / size, 3 * tolerance);
    }
}

static double complex *values_of(const body *b, pattern p) {
    double complex *values = NULL;
    REQUIRE(NEW(b->memory, values, p.start[b->count]));
    for (local_index m = 0; m < b->count; m++)
        for (int64_t e = p.start[m]; e < p.start[m + 1]; e++)
            values[e] = marker * body_entry(b, m, p.columns[e]);
    return values;
}

static void test_values_by_rows(const body *b, acefmm_rwg *op) {
    const pattern p = pattern_of(b->memory, op);
    double complex *values = values_of(b, p);
    REQUIRE(acefmm_rwg_set_near_values(op, p.start, p.columns, values));
    check_parts(b, op, marker);

    if (p.start[b->count] > 0) values[0] = NAN;
    CHECK_FAILS(acefmm_rwg_set_near_values(op, p.start, p.columns, values), ACEFMM_ERROR_ARGUMENT,
                "not finite");
    CHECK_FAILS(acefmm_rwg_apply(op, values, values), ACEFMM_ERROR_STATE, "no near values");
    if (p.start[b->count] > 0) p.columns[0] = p.columns[1];
    CHECK_FAILS(acefmm_rwg_set_near_values(op, p.start, p.columns, values), ACEFMM_ERROR_ARGUMENT, "lack Z(");
    for (local_index m = 0; m <= b->count; m++) p.start[m] = 0;
    CHECK_FAILS(acefmm_rwg_set_near_values(op, p.start, p.columns, values), ACEFMM_ERROR_ARGUMENT,
                "has no values");
}

typedef struct pair_host {
    const body *body;
    block_filler *filler;
} pair_host;

static void marked_pair(void *context, int64_t test, int64_t source, acefmm_complex *block) {
    const pair_host *host = context;
    const mesh *m = &host->body->mesh;
    rwg_function halves[2][3] = {0};
    for (int i = 0; i < 6; i++) {
        const local_index t = (local_index)(i < 3 ? test : source);
        const double *corners[] = {mesh_corner(m, t, 0), mesh_corner(m, t, 1), mesh_corner(m, t, 2)};
        function_set_half(&halves[i / 3][i % 3], 0, corners, i % 3, host->body->functions->weights[0]);
    }
    block_fill(host->filler, 0, (function_list){halves[0], NULL, 3}, (function_list){halves[1], NULL, 3},
               DOUBLE, block, 3);
    for (int i = 0; i < 9; i++) block[i] *= marker;
}

static void test_values_by_pairs(const body *b, acefmm_rwg *op) {
    pair_host host = {b, NULL};
    REQUIRE(block_filler_create(b->memory, b->problem.k, 3e-4, 1, &host.filler));
    REQUIRE(acefmm_rwg_fill_near_pairs(op, marked_pair, &host));
    check_parts(b, op, marker);
}

static void test_own_pattern(const body *b, acefmm_rwg *op) {
    const pattern own = own_list(b, 0.2, 1.2);
    const double complex *x = random_vectors(b, 1);
    double complex *y = new_vectors(b, 1);
    REQUIRE(acefmm_rwg_set_near_pattern(op, own.start, own.columns));
    CHECK_FAILS(acefmm_rwg_apply(op, x, y), ACEFMM_ERROR_STATE, "no near values");

    double complex *exact = exact_product(b, NULL, ACEFMM_PART_WHOLE, x);
    for (local_index m = 0; m < b->count; m++)
        for (int64_t e = own.start[m]; e < own.start[m + 1]; e++)
            exact[m] -= body_entry(b, m, own.columns[e]) * x[own.columns[e]];
    REQUIRE(acefmm_rwg_far(op, x, y));
    CHECK_BELOW(rows_error(b, y, exact), 1e-2);

    REQUIRE(acefmm_rwg_set_near_values(op, own.start, own.columns, values_of(b, own)));
    check_parts(b, op, marker);
    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    check_parts(b, op, 1);

    own.columns[0] = own.columns[1];
    CHECK_FAILS(acefmm_rwg_set_near_pattern(op, own.start, own.columns), ACEFMM_ERROR_ARGUMENT, "twice");
    own.columns[0] = b->count;
    CHECK_FAILS(acefmm_rwg_set_near_pattern(op, own.start, own.columns), ACEFMM_ERROR_ARGUMENT,
                "out of range");
    own.start[3] = 0;
    CHECK_FAILS(acefmm_rwg_set_near_pattern(op, own.start, own.columns), ACEFMM_ERROR_ARGUMENT, "at row 2");
    REQUIRE(acefmm_rwg_fill_near(op, marked_entry, (void *)b));
    check_parts(b, op, marker);
}

static void test_wide_pattern(const body *b, acefmm_rwg *op) {
    const pattern own = own_list(b, 1.5, 1.5);
    REQUIRE(acefmm_rwg_set_near_pattern(op, own.start, own.columns));
    REQUIRE(acefmm_rwg_fill_near(op, marked_entry, (void *)b));
    check_parts(b, op, marker);
}

/* All pairs but those of the two ends, and then all. */
static void test_full_patterns(const body *b) {
    const double reaches[] = {2.9, 4};
    for (size_t i = 0; i < COUNT_OF(reaches); i++) {
        const pattern own = own_list(b, reaches[i], reaches[i]);
        acefmm_rwg *op = body_operator(b);
        const double complex *x = random_vectors(b, 1);
        REQUIRE(acefmm_rwg_set_near_pattern(op, own.start, own.columns));
        REQUIRE(acefmm_rwg_fill_near(op, entry_of_body, (void *)b));
        const pattern near = pattern_of(b->memory, op);
        const errors found = product_errors(b, op, &near, x);
        CHECK_BELOW(found.whole, 1e-3);
        CHECK_BELOW(found.far, 1e-2);
        REQUIRE(acefmm_rwg_destroy(&op));
    }
}

/* Loss leaves next to nothing outside a list that still holds under half of the pairs. The refusal must
   leave the first plan in place, not the last that was tried. */
static void test_weak_far_part(pool *memory) {
    body b = body_of(shape_plate(memory, 8, 0.1, 0.1), CMPLX(WAVENUMBER, -12), 1);
    b.options.tolerance = 1e-2;
    b.options.leaf_size = 8;
    const pattern own = own_list(&b, 2, 2);
    const double complex *x = random_vectors(&b, 1);
    double complex *before = new_vectors(&b, 1), *after = new_vectors(&b, 1);
    acefmm_rwg *op = body_operator(&b);
    REQUIRE(acefmm_rwg_far(op, x, before));
    CHECK_FAILS(acefmm_rwg_set_near_pattern(op, own.start, own.columns), ACEFMM_ERROR_TOLERANCE,
                "narrow the pattern");
    REQUIRE(acefmm_rwg_far(op, x, after));
    CHECK(relative_error(NULL, after, before, 2 * (size_t)b.count) == 0);
    REQUIRE(acefmm_rwg_destroy(&op));
}

int main(void) {
    SCRATCH(memory);
    body b = small_rod(&memory);
    b.options.quiet = 1; /* about the marker */
    acefmm_rwg *op = body_operator(&b);
    test_values_by_rows(&b, op);
    test_values_by_pairs(&b, op);
    test_own_pattern(&b, op);
    test_wide_pattern(&b, op);
    REQUIRE(acefmm_rwg_destroy(&op));
    test_full_patterns(&b);
    test_weak_far_part(&memory);
    return check_exit_status();
}
