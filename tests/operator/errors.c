/* Bad input, calls out of order and ranks that disagree give the same error on every rank. */
#include "body.h"

#define CHECK_REFUSED(p, status, text) CHECK_FAILS(create_and_destroy(&(p), NULL), status, text)

static acefmm_status create_and_destroy(const acefmm_rwg_problem *p, const acefmm_options *options) {
    acefmm_rwg *op = NULL;
    const acefmm_status status = acefmm_rwg_create(&op, p, options, ACEFMM_COMM_WORLD);
    CHECK((status == ACEFMM_SUCCESS) == (op != NULL));
    REQUIRE(acefmm_rwg_destroy(&op));
    return status;
}

/* Three triangles in a row, counted from 1. */
typedef struct strip {
    double nodes[5][3];
    int triangles[3][3], basis[9];
} strip;

static acefmm_rwg_problem strip_problem(strip *s) {
    *s = (strip){{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 2, 0}},
                 {{1, 2, 3}, {2, 4, 3}, {3, 4, 5}},
                 {1, 2, 2, 3}};
    return (acefmm_rwg_problem){.size = sizeof(acefmm_rwg_problem),
                                .index_base = 1,
                                .index_bytes = sizeof(int),
                                .node_count = 5,
                                .triangle_count = 3,
                                .unknown_count = 2,
                                .nodes = s->nodes[0],
                                .triangles = s->triangles,
                                .basis = s->basis,
                                .k = 1,
                                .l_weight = 1};
}

static void test_meshes(void) {
    strip s;
    acefmm_rwg_problem p = strip_problem(&s);
    REQUIRE(create_and_destroy(&p, NULL));
    s.basis[2] = 1;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "triangles 1 and 3 of unknown 2 have no common edge");
    s.basis[2] = 3;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "triangles 3 and 3 of unknown 2 are the same");
    s.basis[2] = 0;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "unknown 2 uses triangle 0, which is out of range");
    s.triangles[1][1] = 6;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "triangle 2 uses node 6, which is out of range");
    s.nodes[3][2] = NAN;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "node 4 is not finite");
    p = strip_problem(&s);
    s.nodes[4][1] = 1;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "triangle 3 has no area");
    p.unknown_count = 0;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "no unknowns");
    p.nodes = NULL;
    CHECK_REFUSED(p, ACEFMM_ERROR_ARGUMENT, "mesh is missing");
}

static void test_tables(void) {
    strip s;
    acefmm_rwg_problem p = strip_problem(&s);
    p.basis_kind = ACEFMM_BASIS_EDGES;
    p.unknown_count = 1;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "nodes 1 and 2, which is no edge of its plus triangle 2");
    s.basis[2] = s.basis[3] = 0;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "unknown 1 lies on no triangle");
    p.basis_kind = ACEFMM_BASIS_OPPOSITE_SIDES;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "triangle 1 uses unknown 2, which is out of range");
    s.basis[1] = 0;
    s.basis[4] = 1;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "two plus triangles");
    s.basis[4] = -1;
    REQUIRE(create_and_destroy(&p, NULL));
    p.basis_kind = ACEFMM_BASIS_FOLLOWING_SIDES;
    CHECK_REFUSED(p, ACEFMM_ERROR_MESH, "no common edge");
}

static void test_numbers(void) {
    strip s;
    acefmm_rwg_problem p = strip_problem(&s);
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    options.tolerance = 1e-7;
    CHECK_FAILS(create_and_destroy(&p, &options), ACEFMM_ERROR_TOLERANCE, "1e-06");
    p.k = 0;
    CHECK_REFUSED(p, ACEFMM_ERROR_ARGUMENT, "k = 0");
    p.k = NAN;
    CHECK_REFUSED(p, ACEFMM_ERROR_ARGUMENT, "k is not finite");
    p.k = 1 + I;
    CHECK_REFUSED(p, ACEFMM_ERROR_ARGUMENT, "makes waves grow");
    p.k = 1e7;
    CHECK_REFUSED(p, ACEFMM_ERROR_LIMIT, "wavelengths wide");
    p.k = 1;
    p.l_weight = 0;
    CHECK_REFUSED(p, ACEFMM_ERROR_ARGUMENT, "all weights are zero");
    p.m_weight = INFINITY;
    CHECK_REFUSED(p, ACEFMM_ERROR_ARGUMENT, "m_weight is not finite");
    p.size = 0;
    CHECK_REFUSED(p, ACEFMM_ERROR_ARGUMENT, "initializer");
}

/* Its functions are of an ordinary size. */
static void test_huge_body(void) {
    strip s;
    acefmm_rwg_problem p = strip_problem(&s);
    const double far = 2e6 * PI;
    const double nodes[][3] = {{0, 0, 0},   {1, 0, 0},   {0, 1, 0},   {1, 1, 0},
                               {0, 0, far}, {1, 0, far}, {0, 1, far}, {1, 1, far}};
    p.node_count = COUNT_OF(nodes);
    p.nodes = nodes[0];
    p.triangle_count = 4;
    p.triangles = (int[]){1, 2, 3, 2, 4, 3, 5, 6, 7, 6, 8, 7};
    p.basis = (int[]){1, 2, 3, 4};
    CHECK_REFUSED(p, ACEFMM_ERROR_LIMIT, "1e+06 wavelengths across");
}

static void test_calls(void) {
    strip s;
    const acefmm_rwg_problem p = strip_problem(&s);
    const bool is_last = test_world()->rank == test_world()->size - 1;
    double complex x[2] = {1, is_last ? NAN : 2}, y[2];
    acefmm_rwg *op = NULL;
    CHECK_FAILS(acefmm_rwg_far(op, x, y), ACEFMM_ERROR_STATE, "not been created");
    REQUIRE(acefmm_rwg_create(&op, &p, NULL, ACEFMM_COMM_WORLD));
    CHECK_FAILS(acefmm_rwg_apply(op, x, y), ACEFMM_ERROR_STATE, "acefmm_rwg_fill_near");
    CHECK_FAILS(acefmm_rwg_solve(op, 1, x, y, NULL, NULL), ACEFMM_ERROR_STATE, "acefmm_rwg_fill_near");
    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    CHECK_FAILS(acefmm_rwg_apply(op, x, y), ACEFMM_ERROR_ARGUMENT, "entry 2 of x");
    CHECK_FAILS(acefmm_rwg_solve(op, 1, x, y, NULL, NULL), ACEFMM_ERROR_ARGUMENT, "entry 2 of b");
    CHECK_FAILS(acefmm_rwg_multiply(op, 3, ACEFMM_PLAIN, 1, x, y), ACEFMM_ERROR_ARGUMENT, "part is 3");
    x[1] = 2;
    CHECK_FAILS(is_last ? acefmm_rwg_refuse(op, "y is too short") : acefmm_rwg_apply(op, x, y),
                ACEFMM_ERROR_ARGUMENT, "too short");
    REQUIRE(acefmm_rwg_solve(op, 1, x, y, NULL, NULL));
    REQUIRE(acefmm_rwg_apply(op, y, y));
    CHECK_BELOW(relative_error(NULL, y, x, 4), 1e-3);

    acefmm_rwg *copy = op;
    REQUIRE(acefmm_rwg_destroy(&op));
    CHECK_FAILS(acefmm_rwg_apply(copy, x, y), ACEFMM_ERROR_STATE, "destroyed");
    CHECK_FAILS(acefmm_rwg_destroy(&copy), ACEFMM_ERROR_STATE, "destroyed");
}

static void test_disagreement(void) {
    const int rank = test_world()->rank;
    double complex x[2] = {1, rank}, y[2];
    strip s;
    acefmm_rwg_problem p = strip_problem(&s);
    acefmm_rwg *op = NULL;
    REQUIRE(acefmm_rwg_create(&op, &p, NULL, ACEFMM_COMM_WORLD));
    CHECK_FAILS(acefmm_rwg_far(op, x, y), ACEFMM_ERROR_ARGUMENT, "disagree on x");
    CHECK_FAILS(rank ? acefmm_rwg_far(op, x, y) : acefmm_rwg_fill_near(op, NULL, NULL), ACEFMM_ERROR_ARGUMENT,
                "which call");
    REQUIRE(acefmm_rwg_destroy(&op));
    s.nodes[0][2] = rank;
    CHECK_REFUSED(p, ACEFMM_ERROR_ARGUMENT, "disagree on the nodes");
    p.unknown_count = 1 + rank % 2;
    CHECK_REFUSED(p, ACEFMM_ERROR_ARGUMENT, "disagree on the sizes");
    p.k = 1 + rank;
    CHECK_REFUSED(p, ACEFMM_ERROR_ARGUMENT, "disagree on the wavenumber");
}

int main(void) {
    test_world();
    test_meshes();
    test_tables();
    test_numbers();
    test_huge_body();
    test_calls();
    if (test_world()->size > 1) test_disagreement();
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
