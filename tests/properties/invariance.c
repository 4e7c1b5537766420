/* Laws that the RWG operator obeys whatever its plan. Two products that each meet the tolerance differ by at
   most twice that. */
#include "body.h"
#include "motion.h"

static const double tolerance = 1e-3;

static acefmm_rwg *filled(const acefmm_rwg_problem *p, int comm) {
    acefmm_rwg *op = NULL;
    REQUIRE(acefmm_rwg_create(&op, p, NULL, comm));
    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    return op;
}

static double complex *product(const body *b, const acefmm_rwg_problem *p, int comm,
                               const double complex *x) {
    double complex *y = new_vectors(b, 1);
    acefmm_rwg *op = filled(p, comm);
    REQUIRE(acefmm_rwg_apply(op, x, y));
    REQUIRE(acefmm_rwg_destroy(&op));
    return y;
}

static double difference(const body *b, const double complex *got, const double complex *expected) {
    return relative_error(NULL, got, expected, 2 * (size_t)b->count);
}

/* Only rounding may spoil it. */
static void test_linearity(const body *b, acefmm_rwg *op) {
    const double complex first = CMPLX(0.3, -1.7), second = CMPLX(-2.1, 0.4);
    const size_t n = b->count;
    double complex *x = random_vectors(b, 3), *y = new_vectors(b, 3);
    for (size_t i = 0; i < n; i++) x[2 * n + i] = first * x[i] + second * x[n + i];
    for (int part = ACEFMM_PART_WHOLE; part <= ACEFMM_PART_NEAR; part++) {
        REQUIRE(acefmm_rwg_multiply(op, part, ACEFMM_PLAIN, 3, x, y));
        for (size_t i = 0; i < n; i++) y[i] = first * y[i] + second * y[n + i];
        CHECK_BELOW(difference(b, y, y + 2 * n), part == ACEFMM_PART_FAR ? tolerance : tolerance / 10);
    }
}

static void test_reciprocity(const body *b, const double complex *x) {
    acefmm_rwg_problem p = b->problem;
    p.m_weight = 0;
    acefmm_rwg *op = filled(&p, ACEFMM_COMM_WORLD);
    double complex *plain = new_vectors(b, 1), *transposed = new_vectors(b, 1);
    for (int part = ACEFMM_PART_WHOLE; part <= ACEFMM_PART_FAR; part++) {
        REQUIRE(acefmm_rwg_multiply(op, part, ACEFMM_PLAIN, 1, x, plain));
        REQUIRE(acefmm_rwg_multiply(op, part, ACEFMM_TRANSPOSED, 1, x, transposed));
        CHECK_BELOW(difference(b, transposed, plain), 2 * tolerance);
    }
    REQUIRE(acefmm_rwg_destroy(&op));
}

/* With k R fixed, k L and M grow as the square of the lengths. */
static void test_motion(const body *b, motion m, const double complex *x, const double complex *y) {
    acefmm_rwg_problem p = b->problem;
    p.nodes = moved_points(b->memory, m, 5, p.node_count, p.nodes);
    p.k /= m.scale;
    p.l_weight /= m.scale;
    double complex *moved = product(b, &p, ACEFMM_COMM_WORLD, x);
    for (local_index i = 0; i < b->count; i++) moved[i] /= square(m.scale);
    CHECK_BELOW(difference(b, moved, y), 2 * tolerance);
}

/* Nodes, triangles, corners and unknowns all change places, and every other function its direction. */
static void test_renumbering(const body *b, const double complex *x, const double complex *y) {
    const mesh *m = &b->mesh;
    const int *node_at = permutation(b->memory, 1, m->node_count);
    const int *triangle_at = permutation(b->memory, 2, m->triangle_count);
    const int *unknown_at = permutation(b->memory, 3, b->count);
    double *nodes = NULL;
    int *triangles = NULL, *pairs = NULL;
    double complex *shuffled = new_vectors(b, 1), *expected = new_vectors(b, 1);
    REQUIRE(NEW(b->memory, nodes, 3 * m->node_count));
    REQUIRE(NEW(b->memory, triangles, 3 * m->triangle_count));
    REQUIRE(NEW(b->memory, pairs, 2 * b->count));
    for (int i = 0; i < 3 * m->node_count; i++) nodes[3 * node_at[i / 3] + i % 3] = b->problem.nodes[i];
    for (int t = 0; t < m->triangle_count; t++)
        for (int corner = 0; corner < 3; corner++)
            triangles[3 * triangle_at[t] + (corner + t) % 3] = node_at[mesh_triangle(m, t)[corner]];
    for (int i = 0; i < b->count; i++) {
        for (int side = 0; side < 2; side++)
            pairs[2 * unknown_at[i] + (side + i) % 2] = triangle_at[b->pairs[i][side]];
        shuffled[unknown_at[i]] = i % 2 ? -x[i] : x[i];
        expected[unknown_at[i]] = i % 2 ? -y[i] : y[i];
    }
    acefmm_rwg_problem p = b->problem;
    p.nodes = nodes;
    p.triangles = triangles;
    p.basis = pairs;
    CHECK_BELOW(difference(b, product(b, &p, ACEFMM_COMM_WORLD, shuffled), expected), 2 * tolerance);
}

int main(void) {
    SCRATCH(memory);
    const body b = body_of(shape_rod(&memory, 3, 0.09, 0.1), WAVENUMBER, 0.5);
    const double complex *x = random_vectors(&b, 1);
    double complex *y = new_vectors(&b, 1), *near = new_vectors(&b, 1);
    acefmm_rwg *op = filled(&b.problem, ACEFMM_COMM_WORLD);
    REQUIRE(acefmm_rwg_apply(op, x, y));
    REQUIRE(acefmm_rwg_multiply(op, ACEFMM_PART_NEAR, ACEFMM_PLAIN, 1, x, near));
    CHECK(difference(&b, near, y) > 10 * tolerance); /* or a wrong far field could pass */
    test_linearity(&b, op);
    REQUIRE(acefmm_rwg_destroy(&op));

    test_reciprocity(&b, x);
    const motion motions[] = {{0, 1, 1e5}, {1.1, 1, 0}, {0, 3e-9, 0}, {2.3, 7e8, -40}};
    for (size_t i = 0; i < COUNT_OF(motions); i++) test_motion(&b, motions[i], x, y);
    test_renumbering(&b, x, y);
    if (test_world()->size > 1) /* the plan is the same, so only rounding differs */
        CHECK_BELOW(difference(&b, product(&b, &b.problem, ACEFMM_COMM_NONE, x), y), tolerance / 10);
    return check_exit_status();
}
