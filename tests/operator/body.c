#include "body.h"
#include "integrals/block.h"
#include "support/dense_rows.h"

static int free_corner(const mesh *m, local_index triangle, local_index other) {
    const local_index *own = mesh_triangle(m, triangle), *shared = mesh_triangle(m, other);
    int corner = 0;
    while (own[corner] == shared[0] || own[corner] == shared[1] || own[corner] == shared[2]) corner++;
    return corner;
}

body body_of(mesh m, double complex k, double alpha) {
    mesh_basis basis;
    REQUIRE(mesh_basis_create(m.owner, &m, &basis));
    body b = {m.owner,
              m,
              basis.count,
              (local_index(*)[2])basis.triangles,
              ACEFMM_RWG_PROBLEM_INIT,
              ACEFMM_OPTIONS_INIT,
              NULL,
              0,
              NULL,
              NULL};
    b.problem.node_count = m.node_count;
    b.problem.triangle_count = m.triangle_count;
    b.problem.unknown_count = b.count;
    b.problem.nodes = m.nodes;
    b.problem.triangles = m.triangles;
    b.problem.basis = b.pairs;
    b.problem.k = k;
    b.problem.l_weight = alpha * I * k;
    b.problem.m_weight = 1 - alpha;

    const test_weights weights = {(float complex)b.problem.l_weight, (float complex)b.problem.m_weight, 0};
    REQUIRE(NEW(b.memory, b.functions, b.count));
    for (local_index i = 0; i < b.count; i++)
        for (int side = 0; side < 2; side++) {
            const local_index t = b.pairs[i][side];
            const double *corners[] = {mesh_corner(&m, t, 0), mesh_corner(&m, t, 1), mesh_corner(&m, t, 2)};
            function_set_half(&b.functions[i], side, corners, free_corner(&m, t, b.pairs[i][1 - side]),
                              weights);
        }
    return b;
}

body small_rod(pool *memory) {
    body b = body_of(shape_rod(memory, 3, 0.09, 0.1), WAVENUMBER, 0.5);
    body_integrate(&b, b.count);
    return b;
}

/* Each rank integrates some columns. */
void body_integrate(body *b, local_index rows) {
    SCRATCH(scratch);
    team *t = test_world();
    const local_index first = b->count * t->rank / t->size, end = b->count * (t->rank + 1) / t->size;
    block_filler *filler = NULL;
    b->row_count = MIN(rows, b->count);
    REQUIRE(NEW(b->memory, b->rows, b->row_count));
    REQUIRE(NEW(b->memory, b->entries, (size_t)b->row_count * b->count));
    REQUIRE(block_filler_create(&scratch, b->options.time_sign * b->problem.k, b->options.tolerance / 100, 1,
                                &filler));
    dense_rows_sample(b->count, b->row_count, 7, b->rows);
    block_fill(filler, 0, (function_list){b->functions, b->rows, b->row_count},
               (function_list){b->functions + first, NULL, end - first}, DOUBLE,
               b->entries + (size_t)first * b->row_count, b->row_count);
    REQUIRE(team_reduce(t, REDUCE_SUM, (double *)b->entries, 2 * (size_t)b->row_count * b->count));
}

double complex body_entry(const body *b, int64_t m, int64_t n) {
    return b->entries[m + n * b->row_count];
}

void entry_of_body(void *context, int64_t m, int64_t n, acefmm_complex *value) {
    *value = body_entry(context, m, n);
}

acefmm_rwg *body_operator(const body *b) {
    acefmm_rwg *op = NULL;
    REQUIRE(acefmm_rwg_create(&op, &b->problem, &b->options, ACEFMM_COMM_WORLD));
    return op;
}

double complex *new_vectors(const body *b, int vectors) {
    double complex *x = NULL;
    REQUIRE(NEW(b->memory, x, (size_t)b->count * vectors));
    return x;
}

double complex *random_vectors(const body *b, int vectors) {
    double complex *x = new_vectors(b, vectors);
    uint64_t seed = 11;
    for (size_t i = 0; i < 2 * (size_t)b->count * vectors; i++)
        ((double *)x)[i] = random_uniform(&seed) - 0.5;
    return x;
}

double complex *wave_vector(const body *b) {
    const double travel[3] = {0.48, 0.6, 0.64}, field[3] = {0.8, 0, -0.6};
    double complex *x = new_vectors(b, 1);
    for (local_index i = 0; i < b->count; i++) {
        const rwg_function *f = &b->functions[i];
        double edge[3], middle[3], normal[3], across[3], flux = 0;
        subtract3(f->ends[1], f->ends[0], edge);
        for (int axis = 0; axis < 3; axis++) middle[axis] = f->ends[0][axis] + edge[axis] / 2;
        for (int side = 0; side < 2; side++) {
            if (!f->winding[side]) continue;
            function_normal(f, side, normal);
            cross3(edge, normal, across);
            flux += (side ? -0.5 : 0.5) * f->winding[side] * dot3(across, field);
        }
        x[i] = flux / f->scale * cexp(-I * creal(b->problem.k) * dot3(travel, middle));
    }
    return x;
}

pattern pattern_of(pool *memory, acefmm_rwg *op) {
    acefmm_rwg_info info = {.size = sizeof info};
    pattern p;
    REQUIRE(acefmm_rwg_get_info(op, &info));
    REQUIRE(NEW(memory, p.start, info.vector_length + 1));
    REQUIRE(NEW(memory, p.columns, info.near_entries));
    REQUIRE(acefmm_rwg_near_pattern(op, p.start, p.columns));
    CHECK(p.start[info.vector_length] - p.start[0] == info.near_entries);
    return p;
}

pattern own_list(const body *b, double narrow, double wide) {
    pattern p;
    REQUIRE(NEW(b->memory, p.start, b->count + 1));
    REQUIRE(NEW(b->memory, p.columns, (size_t)b->count * b->count));
    for (local_index m = 0; m < b->count; m++) {
        p.start[m + 1] = p.start[m];
        for (local_index n = b->count - 1; n >= 0 && (m != 5 || narrow == wide); n--) {
            double apart[3];
            subtract3(b->functions[m].ends[0], b->functions[n].ends[0], apart);
            if (norm3(apart) < (m % 3 ? narrow : wide)) p.columns[p.start[m + 1]++] = n;
        }
    }
    return p;
}

double complex *exact_product(const body *b, const pattern *near, int part, const double complex *x) {
    SCRATCH(scratch);
    const size_t size = (size_t)b->row_count * b->count;
    double complex *y = NULL;
    double *is_near = NULL;
    REQUIRE(NEW(b->memory, y, b->row_count));
    REQUIRE(NEW(&scratch, is_near, size));
    for (local_index i = 0; near && i < b->row_count; i++)
        for (int64_t e = near->start[b->rows[i]]; e < near->start[b->rows[i] + 1]; e++)
            is_near[i + (size_t)near->columns[e] * b->row_count]++;
    if (near) REQUIRE(team_reduce(test_world(), REDUCE_SUM, is_near, size));
    for (size_t e = 0; e < size; e++) {
        const double share = part == ACEFMM_PART_WHOLE  ? 1
                             : part == ACEFMM_PART_NEAR ? is_near[e]
                                                        : 1 - is_near[e];
        y[e % b->row_count] += share * b->entries[e] * x[e / b->row_count];
    }
    return y;
}

double rows_error(const body *b, const double complex *y, const double complex *exact) {
    double error = 0, size = 0;
    for (local_index i = 0; i < b->row_count; i++) {
        error = hypot(error, cabs(y[b->rows[i]] - exact[i]));
        size = hypot(size, cabs(exact[i]));
    }
    return error == 0 ? 0 : error / size;
}

errors product_errors(const body *b, acefmm_rwg *op, const pattern *near, const double complex *x) {
    double complex *whole = new_vectors(b, 1), *far = new_vectors(b, 1);
    REQUIRE(acefmm_rwg_apply(op, x, whole));
    REQUIRE(acefmm_rwg_far(op, x, far));
    return (errors){rows_error(b, whole, exact_product(b, NULL, ACEFMM_PART_WHOLE, x)),
                    rows_error(b, far, exact_product(b, near, ACEFMM_PART_FAR, x))};
}

void check_products(const body *b, acefmm_rwg *op) {
    const pattern near = pattern_of(b->memory, op);
    const errors random = product_errors(b, op, &near, random_vectors(b, 1));
    const errors smooth = product_errors(b, op, &near, wave_vector(b));
    CHECK_BELOW(random.whole, b->options.tolerance);
    CHECK_BELOW(smooth.whole, b->options.tolerance);
    CHECK_BELOW(random.far, 10 * b->options.tolerance);
    CHECK_BELOW(smooth.far, 10 * b->options.tolerance);
    CHECK(random.far > 0);
}

void check_body(const body *b) {
    acefmm_rwg *op = body_operator(b);
    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    check_products(b, op);
    REQUIRE(acefmm_rwg_destroy(&op));
}
