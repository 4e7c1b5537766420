/* A C host of acefmm/rwg.h, on any number of ranks. */
#include "reference.h"

#include <acefmm.h>
#include <math.h>
#include <string.h>

enum { N = UNKNOWNS };

/* The far part is promised to ten tolerances, and the ribbon's three-point rule adds its own error. */
static const double tolerance = 1e-4, whole_bound = 1e-3, far_bound = 1e-2;
static const double complex k = 6 - 0.05 * I, weights[3] = {0.2 + 0.5 * I, 1, 0.4 - 0.3 * I};

static double nodes[NODES][3];
static int triangles[TRIANGLES][3], pairs[N][2], ranks;
static double complex z[N][N], x[2][N], y[2][N];

/* The near list of this host: unknowns at most BAND apart. */
enum { BAND = 12 };
static int64_t band_start[N + 1];
static int band_columns[N * (2 * BAND + 1)];

static void make_ribbon(int curved, const double complex with[3]) {
    ribbon_(&curved, &k, with, nodes, triangles, pairs);
    for (int m = 1; m <= N; m++)
        for (int n = 1; n <= N; n++) matrix_(&m, &n, &z[m - 1][n - 1]);
}

static void entry(void *context, int64_t m, int64_t n, acefmm_complex *value) {
    const int base = *(const int *)context;
    *value = z[m - base][n - base];
}

static void pair(void *context, int64_t test, int64_t source, acefmm_complex *block) {
    EXPECT(context == z);
    block_(&(int){(int)test}, &(int){(int)source}, block);
}

/* Whether `got` has `count` rows from `first` on of a product with z. Parts are those of the band. */
static bool is_product(int part, int transposition, const double complex *from, const double complex *got,
                       int first, int count) {
    double complex exact[N] = {0};
    for (int m = 0; m < N; m++)
        for (int n = 0; n < N; n++) {
            const bool near = m - n <= BAND && n - m <= BAND;
            const double complex a = transposition == ACEFMM_PLAIN ? z[m][n] : z[n][m];
            if (part == ACEFMM_PART_WHOLE || near == (part == ACEFMM_PART_NEAR))
                exact[m] += (transposition == ACEFMM_ADJOINT ? conj(a) : a) * from[n];
        }
    return is_close(count, got, exact + first, part == ACEFMM_PART_FAR ? far_bound : whole_bound);
}

static bool multiplies(acefmm_rwg *op) {
    memset(y, 0, sizeof y);
    SUCCEEDS(acefmm_rwg_apply(op, x[0], y[0]));
    return is_product(ACEFMM_PART_WHOLE, ACEFMM_PLAIN, x[0], y[0], 0, N);
}

static acefmm_rwg_problem ribbon_problem(void) {
    acefmm_rwg_problem p = ACEFMM_RWG_PROBLEM_INIT;
    p.index_base = 1;
    p.node_count = NODES, p.triangle_count = TRIANGLES, p.unknown_count = N;
    p.nodes = nodes[0], p.triangles = triangles, p.basis = pairs;
    p.k = k, p.l_weight = weights[0], p.m_weight = weights[1], p.k_weight = weights[2];
    return p;
}

static acefmm_rwg *create(const acefmm_rwg_problem *problem) {
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    options.tolerance = tolerance;
    options.threads = 1;
    acefmm_rwg *op = NULL;
    SUCCEEDS(acefmm_rwg_create(&op, problem, &options, ACEFMM_COMM_WORLD));
    return op;
}

static void test_library_pattern(acefmm_rwg *op) {
    static int columns[N * N];
    static double complex values[N * N];
    int64_t start[N + 1];
    acefmm_rwg_info info = {.size = sizeof info};
    SUCCEEDS(acefmm_rwg_near_pattern(op, start, columns));
    for (int m = 0; m < N; m++)
        for (int64_t e = start[m] - 1; e < start[m + 1] - 1; e++) values[e] = z[m][columns[e] - 1];
    SUCCEEDS(acefmm_rwg_set_near_values(op, start, columns, values));
    EXPECT(multiplies(op));
    SUCCEEDS(acefmm_rwg_get_info(op, &info));
    EXPECT(info.unknowns == N && info.vector_length == N && info.near_entries == start[N] - 1);
    EXPECT(info.products == 1 && info.rank == acefmm_rank() && info.ranks > info.rank && info.threads == 1);
    EXPECT(info.product_seconds >= 0 && info.product_flops >= 0 && info.product_bytes_sent >= 0);
    EXPECT(info.depth >= 0 && info.size == sizeof info);
    ranks = info.ranks;
    SUCCEEDS(acefmm_rwg_fill_near_pairs(op, pair, z));
    EXPECT(multiplies(op));
}

static void use_band(acefmm_rwg *op) {
    int base = 1, count = 0;
    for (int m = 0; m <= N; m++) {
        band_start[m] = count + 1;
        for (int n = m - BAND; m < N && n <= m + BAND; n++)
            if (n >= 0 && n < N) band_columns[count++] = n + 1;
    }
    SUCCEEDS(acefmm_rwg_set_near_pattern(op, band_start, band_columns));
    SUCCEEDS(acefmm_rwg_far(op, x[0], y[0]));
    EXPECT(is_product(ACEFMM_PART_FAR, ACEFMM_PLAIN, x[0], y[0], 0, N));
    EXPECT(acefmm_rwg_apply(op, x[0], y[0]) == ACEFMM_ERROR_STATE);
    SUCCEEDS(acefmm_rwg_fill_near(op, entry, &base));
}

static void test_products(acefmm_rwg *op) {
    for (int part = ACEFMM_PART_WHOLE; part <= ACEFMM_PART_NEAR; part++)
        for (int how = ACEFMM_PLAIN; how <= ACEFMM_ADJOINT; how++) {
            SUCCEEDS(acefmm_rwg_multiply(op, part, how, 2, x[0], y[0]));
            for (int v = 0; v < 2; v++) EXPECT(is_product(part, how, x[v], y[v], 0, N));
        }
    double error = NAN;
    SUCCEEDS(acefmm_rwg_estimate_error(op, x[0], 20, &error));
    EXPECT(error >= 0 && error <= 2 * tolerance);
    EXPECT(acefmm_rwg_refuse(op, "the host's words") == ACEFMM_ERROR_ARGUMENT);
    EXPECT(strstr(acefmm_error_message(), "the host's words") != NULL);
}

static void test_solves(acefmm_rwg *op) {
    acefmm_solve_options o = ACEFMM_SOLVE_OPTIONS_INIT;
    acefmm_solve_report report = {.size = sizeof report};
    o.residual = 1e-4, o.max_iterations = 500, o.restart = 200;
    for (o.preconditioner = 0; o.preconditioner <= ACEFMM_PRECONDITIONER_SPARSE_INVERSE; o.preconditioner++) {
        SUCCEEDS(acefmm_rwg_solve(op, 2, x[0], y[0], &o, &report));
        for (int v = 0; v < 2; v++) EXPECT(is_product(ACEFMM_PART_WHOLE, ACEFMM_PLAIN, y[v], x[v], 0, N));
        EXPECT(report.residual <= o.residual && report.iterations > 0 &&
               report.products >= report.iterations);
    }
    /* One iteration is enough from the solution, and too few from zero. */
    o.preconditioner = ACEFMM_PRECONDITIONER_NONE, o.residual = 1e-3, o.max_iterations = 1, o.use_guess = 1;
    SUCCEEDS(acefmm_rwg_solve(op, 2, x[0], y[0], &o, NULL));
    o.use_guess = 0;
    EXPECT(acefmm_rwg_solve(op, 2, x[0], y[0], &o, &report) == ACEFMM_ERROR_CONVERGENCE);
    EXPECT(report.residual > o.residual && report.iterations == 1);
}

static void test_replicated(void) {
    const acefmm_rwg_problem problem = ribbon_problem();
    acefmm_rwg *op = create(&problem);
    test_library_pattern(op);
    use_band(op);
    test_products(op);
    test_solves(op);
    SUCCEEDS(acefmm_rwg_serve(op));
    EXPECT(acefmm_rank() != 0 || multiplies(op));
    SUCCEEDS(acefmm_rwg_dismiss(op));
    SUCCEEDS(acefmm_rwg_destroy(&op));
    EXPECT(op == NULL);
}

/* Whether another description of the ribbon gives the same operator. */
static bool describes_ribbon(const acefmm_rwg_problem *problem) {
    acefmm_rwg *op = create(problem);
    use_band(op);
    return acefmm_rwg_destroy(&op) == ACEFMM_SUCCESS;
}

static void test_tables(void) {
    static int edges[N][4], opposite[TRIANGLES][3], following[TRIANGLES][3];
    static double lengths[N];
    for (int n = 0; n < N; n++) {
        const double *a = nodes[n + 1], *b = nodes[n + 2];
        lengths[n] = hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
        memcpy(edges[n], (int[]){n + 2, n + 3, n + 1, n + 2}, sizeof edges[n]);
        opposite[n][0] = following[n][1] = n + 1;
        opposite[n + 1][1 + n % 2] = following[n + 1][(2 + n % 2) % 3] = -(n + 1);
    }
    acefmm_rwg_problem p = ribbon_problem();
    p.basis_kind = ACEFMM_BASIS_EDGES, p.basis = edges;
    EXPECT(describes_ribbon(&p));
    p.basis_kind = ACEFMM_BASIS_OPPOSITE_SIDES, p.basis = opposite, p.without_length = 1, p.scales = lengths;
    EXPECT(describes_ribbon(&p));

    static double complex each[3][TRIANGLES];
    for (int i = 0; i < 3 * TRIANGLES; i++) each[i / TRIANGLES][i % TRIANGLES] = weights[i / TRIANGLES];
    p.basis_kind = ACEFMM_BASIS_FOLLOWING_SIDES, p.basis = following, p.weights_per_triangle = 1;
    p.l_weight = p.m_weight = p.k_weight = 0;
    p.l_weights = each[0], p.m_weights = each[1], p.k_weights = each[2];
    EXPECT(describes_ribbon(&p));
}

static void test_points(void) {
    static double points[N][POINTS][3], currents[N][POINTS][3], normals[N][POINTS][3], charges[N][POINTS];
    int first[N + 1];
    for (int n = 0; n <= N; n++) first[n] = 1 + n * POINTS;
    for (int n = 0; n < N; n++) ribbon_points(n, points[n], currents[n], charges[n], normals[n]);
    acefmm_rwg_problem p = ribbon_problem();
    p.basis_kind = ACEFMM_BASIS_POINTS, p.basis = first, p.triangles = NULL, p.triangle_count = 0;
    p.node_count = N * POINTS, p.nodes = **points;
    p.currents = **currents, p.charges = *charges, p.normals = **normals;
    EXPECT(describes_ribbon(&p));
}

/* Each rank has a stretch of the ribbon, with 64-bit numbers that count from 0. */
static void test_distributed(void) {
    const int first = N * acefmm_rank() / ranks, count = N * (acefmm_rank() + 1) / ranks - first;
    int64_t numbers[NODES], corners[TRIANGLES][3], halves[N][2];
    int base = 0;
    for (int i = 0; i < NODES; i++) numbers[i] = i;
    for (int i = 0; i < 3 * TRIANGLES; i++) corners[i / 3][i % 3] = triangles[i / 3][i % 3] - 1;
    for (int i = 0; i < 2 * N; i++) halves[i / 2][i % 2] = pairs[i / 2][i % 2] - 1;
    acefmm_rwg_problem p = ribbon_problem();
    p.distributed = 1, p.index_base = base, p.index_bytes = 8;
    p.unknown_count = count, p.triangle_count = count + 1, p.node_count = count + 3;
    p.nodes = nodes[first], p.triangles = corners[first], p.basis = halves[first];
    p.node_numbers = p.triangle_numbers = p.unknown_numbers = numbers + first;
    acefmm_rwg *op = create(&p);
    SUCCEEDS(acefmm_rwg_fill_near(op, entry, &base));
    SUCCEEDS(acefmm_rwg_apply(op, x[0] + first, y[0]));
    EXPECT(is_product(ACEFMM_PART_WHOLE, ACEFMM_PLAIN, x[0], y[0], first, count));
    SUCCEEDS(acefmm_rwg_destroy(&op));
}

static void test_conventions(void) {
    acefmm_rwg_problem p = ribbon_problem();
    acefmm_rwg_conventions found = {.size = sizeof found};
    p.l_weight = p.m_weight = p.k_weight = 7;
    SUCCEEDS(acefmm_rwg_find_conventions(&p, entry, &p.index_base, &found));
    EXPECT(
        is_close(3, (double complex[]){found.l_weight, found.m_weight, found.k_weight}, weights, far_bound));
    EXPECT(found.residual <= far_bound && found.time_sign == 1 && found.without_length == 0);
}

static void test_library_integrals(void) {
    make_ribbon(0, (double complex[]){0, weights[1], 0});
    acefmm_rwg_problem p = ribbon_problem();
    p.l_weight = p.k_weight = 0;
    acefmm_rwg *op = create(&p);
    SUCCEEDS(acefmm_rwg_fill_near(op, NULL, NULL));
    EXPECT(multiplies(op));
    SUCCEEDS(acefmm_rwg_destroy(&op));

    triangles[5][1] = NODES + 1;
    EXPECT(acefmm_rwg_create(&op, &p, NULL, ACEFMM_COMM_NONE) == ACEFMM_ERROR_MESH && op == NULL);
}

int main(void) {
    noise(4 * N, (double *)x);
    make_ribbon(1, weights);
    test_replicated();
    test_tables();
    test_points();
    test_distributed();
    test_conventions();
    test_library_integrals();
    return 0;
}
