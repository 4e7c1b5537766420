/* The host's ways of running: distributed, served, on a part of the world, and without MPI. */
#include "body.h"

/* Global numbers have gaps and do not fit 32 bits. */
static int64_t number_of(local_index i) {
    return INT64_C(5000000000) + 3 * (int64_t)i;
}

static local_index place_of(int64_t number) {
    return (local_index)((number - number_of(0)) / 3);
}

static void numbered_entry(void *context, int64_t m, int64_t n, acefmm_complex *value) {
    *value = body_entry(context, place_of(m), place_of(n));
}

static int64_t *new_numbers(const body *b, size_t count) {
    int64_t *numbers = NULL;
    REQUIRE(NEW(b->memory, numbers, count));
    return numbers;
}

/* Adds an item to a rank's list, unless it is there. */
static bool enlist(int64_t *numbers, int64_t *count, local_index item) {
    for (int64_t i = 0; i < *count; i++)
        if (numbers[i] == number_of(item)) return false;
    numbers[(*count)++] = number_of(item);
    return true;
}

/* Deals the unknowns out in turn to `holders` ranks, each of which passes just what its own lie on. */
static acefmm_rwg_problem part_of(const body *b, int holders) {
    const mesh *m = &b->mesh;
    acefmm_rwg_problem p = b->problem;
    int64_t *unknowns = new_numbers(b, b->count), *triangles = new_numbers(b, m->triangle_count);
    int64_t *nodes = new_numbers(b, m->node_count), *pairs = new_numbers(b, 2 * (size_t)b->count);
    int64_t *corners = new_numbers(b, 3 * (size_t)m->triangle_count);
    double *coordinates = NULL;
    REQUIRE(NEW(b->memory, coordinates, 3 * m->node_count));
    p.node_count = p.triangle_count = p.unknown_count = 0;
    for (local_index i = b->count - 1; i >= 0; i--) {
        if (i % holders != test_world()->rank) continue;
        for (int side = 0; side < 2; side++) {
            pairs[2 * p.unknown_count + side] = number_of(b->pairs[i][side]);
            enlist(triangles, &p.triangle_count, b->pairs[i][side]);
        }
        enlist(unknowns, &p.unknown_count, i);
    }
    for (int64_t c = 0; c < 3 * p.triangle_count; c++) {
        const local_index node = mesh_triangle(m, place_of(triangles[c / 3]))[c % 3];
        corners[c] = number_of(node);
        if (!enlist(nodes, &p.node_count, node)) continue;
        for (int axis = 0; axis < 3; axis++)
            coordinates[3 * (p.node_count - 1) + axis] = mesh_node(m, node)[axis];
    }
    p.distributed = 1;
    p.index_bytes = sizeof(int64_t);
    p.nodes = coordinates;
    p.triangles = corners;
    p.basis = pairs;
    p.node_numbers = nodes;
    p.triangle_numbers = triangles;
    p.unknown_numbers = unknowns;
    return p;
}

static double complex *share_of(const body *b, const acefmm_rwg_problem *p, const double complex *whole) {
    double complex *share = new_vectors(b, 1);
    for (int64_t i = 0; i < p->unknown_count; i++) share[i] = whole[place_of(p->unknown_numbers[i])];
    return share;
}

/* The host multiplies by the rows that it is given, adds the far product, and hands the values back. */
static void check_distributed_rows(const body *b, const acefmm_rwg_problem *p, acefmm_rwg *op) {
    const double complex *x = random_vectors(b, 1);
    const double complex *exact = share_of(b, p, exact_product(b, NULL, ACEFMM_PART_WHOLE, x));
    acefmm_rwg_info info = {.size = sizeof info};
    double complex *y = new_vectors(b, 1), *values = NULL;
    REQUIRE(acefmm_rwg_get_info(op, &info));
    CHECK(info.unknowns == b->count && info.vector_length == p->unknown_count);
    int64_t *start = new_numbers(b, info.vector_length + 1), *columns = new_numbers(b, info.near_entries);
    REQUIRE(NEW(b->memory, values, info.near_entries));
    REQUIRE(acefmm_rwg_near_pattern(op, start, columns));
    REQUIRE(acefmm_rwg_far(op, share_of(b, p, x), y));
    for (int64_t i = 0; i < info.vector_length; i++)
        for (int64_t e = start[i]; e < start[i + 1]; e++) {
            numbered_entry((void *)b, p->unknown_numbers[i], columns[e], &values[e]);
            y[i] += values[e] * x[place_of(columns[e])];
        }
    CHECK_BELOW(relative_error(test_world(), y, exact, 2 * info.vector_length), 1e-3);
    REQUIRE(acefmm_rwg_set_near_values(op, start, columns, values));
    REQUIRE(acefmm_rwg_apply(op, share_of(b, p, x), y));
    CHECK_BELOW(relative_error(test_world(), y, exact, 2 * info.vector_length), 1e-3);
}

/* The diagonal and one distant column. */
static void set_small_pattern(const body *b, const acefmm_rwg_problem *p, acefmm_rwg *op) {
    int64_t *start = new_numbers(b, p->unknown_count + 1), *columns = new_numbers(b, 2 * p->unknown_count);
    for (int64_t i = 0; i < p->unknown_count; i++) {
        start[i + 1] = 2 * (i + 1);
        columns[2 * i] = p->unknown_numbers[i];
        columns[2 * i + 1] = number_of((place_of(p->unknown_numbers[i]) + b->count / 2) % b->count);
    }
    REQUIRE(acefmm_rwg_set_near_pattern(op, start, columns));
}

static void test_distributed(const body *b) {
    const team *t = test_world();
    acefmm_rwg_problem p = part_of(b, MAX(1, t->size - 1));
    CHECK(p.unknown_numbers != NULL);
    if (!p.unknown_numbers) return;
    const double complex *x = random_vectors(b, 1);
    double complex *solution = share_of(b, &p, exact_product(b, NULL, ACEFMM_PART_WHOLE, x));
    acefmm_rwg *op = NULL;
    REQUIRE(acefmm_rwg_create(&op, &p, NULL, ACEFMM_COMM_WORLD));
    check_distributed_rows(b, &p, op);
    REQUIRE(acefmm_rwg_fill_near(op, numbered_entry, (void *)b));
    REQUIRE(acefmm_rwg_solve(op, 1, solution, solution, NULL, NULL));
    CHECK_BELOW(relative_error(test_world(), solution, share_of(b, &p, x), 2 * p.unknown_count), 2e-2);
    set_small_pattern(b, &p, op);
    check_distributed_rows(b, &p, op);
    if (t->size > 2) CHECK_FAILS(acefmm_rwg_serve(op), ACEFMM_ERROR_STATE, "must have all");
    REQUIRE(acefmm_rwg_destroy(&op));

    if (t->size == 1) return;
    p = part_of(b, t->size);
    if (p.unknown_numbers) ((int64_t *)p.unknown_numbers)[0] = number_of(b->count);
    CHECK_FAILS(acefmm_rwg_create(&op, &p, NULL, ACEFMM_COMM_WORLD), ACEFMM_ERROR_MESH, "given by two ranks");
}

/* What rank 0 does alone, mistakes included. */
static void lead(const body *b, acefmm_rwg *op) {
    double complex *x = random_vectors(b, 1), *y = new_vectors(b, 1);
    const double complex *exact = exact_product(b, NULL, ACEFMM_PART_WHOLE, x);
    double error = 0;
    CHECK_FAILS(acefmm_rwg_fill_near(op, NULL, NULL), ACEFMM_ERROR_STATE, "serving");
    CHECK_FAILS(acefmm_rwg_apply(op, NULL, y), ACEFMM_ERROR_ARGUMENT, "null pointer");
    CHECK_FAILS(acefmm_rwg_refuse(op, "x is too short"), ACEFMM_ERROR_ARGUMENT, "too short");
    REQUIRE(acefmm_rwg_apply(op, x, y));
    CHECK_BELOW(rows_error(b, y, exact), 1e-3);
    REQUIRE(acefmm_rwg_estimate_error(op, x, 10, &error));
    CHECK(error > 0 && error < 1e-3);
    REQUIRE(acefmm_rwg_solve(op, 1, exact, y, NULL, NULL));
    CHECK_BELOW(rows_error(b, y, x), 2e-2);
}

static acefmm_rwg *served_operator(const body *b, const acefmm_rwg_problem *p) {
    acefmm_rwg *op = NULL;
    REQUIRE(acefmm_rwg_create(&op, p, NULL, ACEFMM_COMM_WORLD));
    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    REQUIRE(acefmm_rwg_serve(op));
    if (test_world()->rank == 0) lead(b, op);
    return op;
}

static void test_served(const body *b) {
    acefmm_rwg *op = served_operator(b, &b->problem);
    REQUIRE(acefmm_rwg_dismiss(op));
    check_products(b, op);
    REQUIRE(acefmm_rwg_destroy(&op));

    acefmm_rwg_problem on_first = b->problem;
    on_first.distributed = 1;
    if (test_world()->rank > 0) on_first.node_count = on_first.triangle_count = on_first.unknown_count = 0;
    op = served_operator(b, &on_first);
    REQUIRE(acefmm_rwg_destroy(&op));
}

static void test_several_at_once(const body *b) {
    const double complex *x = random_vectors(b, 1), *exact = exact_product(b, NULL, ACEFMM_PART_WHOLE, x);
    double complex *y = new_vectors(b, 1);
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, test_world()->rank % 2, 0, &part);
    const int comms[] = {MPI_Comm_c2f(part), ACEFMM_COMM_WORLD, ACEFMM_COMM_NONE};
    acefmm_rwg *ops[COUNT_OF(comms)];
    for (size_t i = 0; i < COUNT_OF(comms); i++)
        REQUIRE(acefmm_rwg_create(&ops[i], &b->problem, NULL, comms[i]));
    MPI_Comm_free(&part);
    for (size_t i = 0; i < COUNT_OF(comms); i++) {
        REQUIRE(acefmm_rwg_fill_near(ops[i], entry_of_body, (void *)b));
        REQUIRE(acefmm_rwg_apply(ops[i], x, y));
        CHECK_BELOW(rows_error(b, y, exact), 1e-3);
        REQUIRE(acefmm_rwg_destroy(&ops[i]));
    }
}

int main(void) {
    SCRATCH(memory);
    const body b = small_rod(&memory);
    test_distributed(&b);
    test_served(&b);
    test_several_at_once(&b);

    /* A leader that just ends must not leave the others waiting. */
    acefmm_rwg *op = body_operator(&b);
    REQUIRE(acefmm_rwg_serve(op));
    return check_exit_status();
}
