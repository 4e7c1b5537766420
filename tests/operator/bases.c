/* The host's data as it is: each kind of table, junctions, half functions, scales, weights and points. */
#include "api/handle.h"
#include "body.h"
#include "operator/product_error.h"
#include "support/function_points.h"

enum { ROWS = 80 };

static int corner_at(const body *b, local_index triangle, const double point[3]) {
    for (int c = 0; c < 3; c++) {
        const double *corner = mesh_corner(&b->mesh, triangle, c);
        if (corner[0] == point[0] && corner[1] == point[1] && corner[2] == point[2]) return c;
    }
    return -1;
}

static void use_edge_table(body *b) {
    int(*edges)[4] = NULL;
    REQUIRE(NEW(b->memory, edges, b->count));
    for (local_index i = 0; i < b->count; i++)
        for (int j = 0; j < 2; j++) {
            const local_index t = b->pairs[i][0];
            edges[i][j] = mesh_triangle(&b->mesh, t)[corner_at(b, t, b->functions[i].ends[1 - j])];
            edges[i][2 + j] = b->functions[i].winding[j] ? b->pairs[i][j] : -1;
        }
    b->problem.basis_kind = ACEFMM_BASIS_EDGES;
    b->problem.basis = edges;
}

static void use_side_table(body *b, int kind) {
    int(*sides)[3] = NULL;
    REQUIRE(NEW(b->memory, sides, b->mesh.triangle_count));
    for (local_index i = 0; i < b->count; i++)
        for (int j = 0; j < 2; j++) {
            if (!b->functions[i].winding[j]) continue;
            const int tip = corner_at(b, b->pairs[i][j], b->functions[i].tips[j]);
            sides[b->pairs[i][j]][kind == ACEFMM_BASIS_OPPOSITE_SIDES ? tip : (tip + 1) % 3] =
                j ? -i - 1 : i + 1;
        }
    b->problem.basis_kind = kind;
    b->problem.basis = sides;
}

/* The whole of Z^T x and Z^H x, two vectors at once. */
static void check_transposes(const body *b) {
    const double complex *x = random_vectors(b, 2);
    double complex *y = new_vectors(b, 2), *exact = new_vectors(b, 1);
    acefmm_rwg *op = body_operator(b);
    REQUIRE(acefmm_rwg_fill_near(op, entry_of_body, (void *)b));
    check_products(b, op);
    for (int how = ACEFMM_TRANSPOSED; how <= ACEFMM_ADJOINT; how++) {
        REQUIRE(acefmm_rwg_multiply(op, ACEFMM_PART_WHOLE, how, 2, x, y));
        for (size_t first = 0; first < 2 * (size_t)b->count; first += b->count) {
            for (local_index n = 0; n < b->count; n++) {
                exact[n] = 0;
                for (local_index m = 0; m < b->count; m++)
                    exact[n] += (how == ACEFMM_ADJOINT ? conj(body_entry(b, m, n)) : body_entry(b, m, n)) *
                                x[first + m];
            }
            CHECK_BELOW(rows_error(b, y + first, exact), 1e-3);
        }
    }
    REQUIRE(acefmm_rwg_destroy(&op));
}

static void test_half_functions(void) {
    SCRATCH(memory);
    body b = body_of(shape_plate(&memory, 4, 0.5, 0.1), WAVENUMBER, 1);
    for (local_index i = 0; i < b.count; i += 7) b.functions[i].winding[i % 2] = 0;
    body_integrate(&b, ROWS);
    use_edge_table(&b);
    check_body(&b);
    use_side_table(&b, ACEFMM_BASIS_OPPOSITE_SIDES);
    check_body(&b);
    use_side_table(&b, ACEFMM_BASIS_FOLLOWING_SIDES);
    check_body(&b);
}

/* The CFIE on the box and the EFIE on its fin, so that the weights change within the junction's functions. */
static void test_junctions(void) {
    SCRATCH(memory);
    body b = body_of(shape_finned_box(&memory, 0.8, 1, 0.1), WAVENUMBER, 0.5);
    double complex *l_weights = NULL, *m_weights = NULL;
    REQUIRE(NEW(&memory, l_weights, b.mesh.triangle_count));
    REQUIRE(NEW(&memory, m_weights, b.mesh.triangle_count));
    for (local_index t = 0; t < b.mesh.triangle_count; t++) {
        m_weights[t] = b.mesh.closed[t] ? 0.5 : 0;
        l_weights[t] = (1 - m_weights[t]) * I * WAVENUMBER;
    }
    for (local_index i = 0; i < b.count; i++)
        for (int j = 0; j < 2; j++)
            b.functions[i].weights[j] = (test_weights){(float complex)l_weights[b.pairs[i][j]],
                                                       (float complex)m_weights[b.pairs[i][j]], 0};
    b.problem.weights_per_triangle = 1;
    b.problem.l_weights = l_weights;
    b.problem.m_weights = m_weights;
    body_integrate(&b, ROWS);
    use_edge_table(&b);
    check_body(&b);
}

static void test_scales_and_row_weights(void) {
    SCRATCH(memory);
    body b = body_of(shape_rod(&memory, 3, 0.09, 0.1), WAVENUMBER, 0.5);
    const double complex *m_weights = random_vectors(&b, 1);
    double *scales = NULL;
    REQUIRE(NEW(&memory, scales, b.count));
    for (local_index i = 0; i < b.count; i++) {
        b.functions[i].scale = scales[i] = i % 3 ? 2 : -0.5;
        b.functions[i].weights[0].m = b.functions[i].weights[1].m = (float complex)m_weights[i];
        b.functions[i].weights[0].k = b.functions[i].weights[1].k = I;
    }
    b.problem.without_length = 1;
    b.problem.scales = scales;
    b.problem.m_weights = m_weights;
    b.problem.k_weight = I;
    body_integrate(&b, b.count);
    check_transposes(&b);
}

static void test_k_alone(void) {
    SCRATCH(memory);
    body b = body_of(shape_rod(&memory, 3, 0.12, 0.1), CMPLX(7, -0.2), 0);
    b.problem.m_weight = 0;
    b.problem.k_weight = 1;
    for (local_index i = 0; i < b.count; i++)
        b.functions[i].weights[0] = b.functions[i].weights[1] = (test_weights){.k = 1};
    body_integrate(&b, ROWS);
    check_body(&b);
}

/* The RWG functions once more, as a host would describe any basis. Every other one has more points. */
static void use_points(body *b) {
    enum { MOST = 32 };
    triangle_rule rules[2];
    int *first = NULL;
    double(*nodes)[3] = NULL, (*currents)[3] = NULL, (*normals)[3] = NULL, *charges = NULL;
    for (int i = 0; i < 2; i++) REQUIRE(triangle_rule_create(b->memory, 5 + i, &rules[i]));
    REQUIRE(NEW(b->memory, first, b->count + 1));
    REQUIRE(NEW(b->memory, nodes, MOST * b->count));
    REQUIRE(NEW(b->memory, currents, MOST * b->count));
    REQUIRE(NEW(b->memory, normals, MOST * b->count));
    REQUIRE(NEW(b->memory, charges, MOST * b->count));
    for (local_index i = 0; i < b->count; i++) {
        function_point points[MOST];
        first[i + 1] = first[i] + function_points(&b->functions[i], &rules[i % 2], points);
        for (int at = first[i]; at < first[i + 1]; at++) {
            const function_point *p = &points[at - first[i]];
            for (int axis = 0; axis < 3; axis++) {
                nodes[at][axis] = p->position[axis];
                currents[at][axis] = p->current[axis];
            }
            charges[at] = p->charge;
            function_normal(&b->functions[i], p->side, normals[at]);
        }
    }
    b->problem.basis_kind = ACEFMM_BASIS_POINTS;
    b->problem.basis = first;
    b->problem.triangle_count = 0;
    b->problem.node_count = first[b->count];
    b->problem.nodes = nodes[0];
    b->problem.currents = currents[0];
    b->problem.charges = charges;
    b->problem.normals = normals[0];
}

/* A probe's rows are as many as its work allows, which goes as the square of a function's points. */
static void check_probed_rows(const body *b, const acefmm_rwg *op) {
    const double points = (double)b->problem.node_count, rows = operator_probed_rows(op->op);
    CHECK(rows >= 48);
    CHECK_BELOW(rows * points * points / b->count, 6e7);
}

static void test_points(void) {
    SCRATCH(memory);
    body b = small_rod(&memory);
    use_points(&b);
    check_transposes(&b);

    const double complex *rhs = random_vectors(&b, 1);
    double complex *x = new_vectors(&b, 1);
    double error = 0;
    acefmm_rwg *op = body_operator(&b);
    check_probed_rows(&b, op);
    CHECK_FAILS(acefmm_rwg_fill_near(op, NULL, NULL), ACEFMM_ERROR_STATE, "no singular integrals");
    REQUIRE(acefmm_rwg_fill_near(op, entry_of_body, &b));
    REQUIRE(acefmm_rwg_solve(op, 1, rhs, x, NULL, NULL));
    CHECK_BELOW(rows_error(&b, rhs, exact_product(&b, NULL, ACEFMM_PART_WHOLE, x)), 2e-3);
    REQUIRE(acefmm_rwg_estimate_error(op, NULL, 10, &error));
    CHECK(error > 0 && error < 1e-3);
    REQUIRE(acefmm_rwg_destroy(&op));

    b.problem.normals = NULL;
    CHECK_FAILS(acefmm_rwg_create(&op, &b.problem, NULL, ACEFMM_COMM_WORLD), ACEFMM_ERROR_ARGUMENT,
                "normals");
}

int main(void) {
    test_half_functions();
    test_junctions();
    test_scales_and_row_weights();
    test_k_alone();
    test_points();
    return check_exit_status();
}
