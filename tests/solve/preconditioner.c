/* GMRES on the fast operator with each preconditioner. Solutions are checked against dense rows or the Mie
   series, and the counts of iterations against bounds. */
#include "solve/preconditioner.h"
#include "base/host.h"
#include "operator/basis/rwg.h"
#include "operator/near/sparsity.h"
#include "solve/gmres.h"
#include "solve/scatterer.h"
#include "support/check.h"
#include "support/dense_rows.h"
#include "support/shapes.h"
#include "system/system.h"

typedef struct problem {
    scatterer body; /* its own functions are in tree order */
    mom_operator *op;
    double complex *b, *x;
} problem;

/* Small boxes give even these bodies a far field, and leave pairs in each patch that are not near. */
static problem problem_create(pool *owner, scatterer body) {
    problem p = {.body = body};
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    options.leaf_size = 20;
    const function_set given = rwg_function_set(body.mine.functions, body.mine.count);
    REQUIRE(operator_create(body.team, owner, body.k, &options, given, &p.op));
    REQUIRE(operator_fill_near(p.op));
    p.body.mine = rwg_function_list(operator_function_set(p.op));
    p.b = scatterer_excite(&p.body, owner, 0, 0);
    REQUIRE(NEW(owner, p.x, 2 * p.body.mine.count));
    return p;
}

static int iterations_with(const problem *p, preconditioner_kind kind, preconditioner_kind expected) {
    SCRATCH(scratch);
    const linear_map matrix = system_map(p->op);
    preconditioner inverse;
    solve_result result;
    const matrix_entries entries = system_entries(p->op);
    REQUIRE(preconditioner_create(&scratch, &entries, kind, 2, &inverse));
    CHECK(inverse.kind == expected);
    REQUIRE(gmres_solve(&matrix, &inverse.map, &(solve_settings){0}, 2, p->b, p->x, &result));
    return result.iterations;
}

static double dense_residual(const problem *p) {
    SCRATCH(scratch);
    team *t = p->body.team;
    const function_list mine = p->body.mine;
    parcel functions = {0}, x = {0};
    double complex *product = NULL;
    REQUIRE(team_gather_items(t, &scratch, mine.functions, mine.count, sizeof *mine.functions, &functions));
    REQUIRE(team_gather_items(t, &scratch, p->x, mine.count, sizeof *p->x, &x));
    REQUIRE(NEW(&scratch, product, mine.count));
    const function_list all = {functions.items, NULL, (local_index)functions.count};
    dense_rows_apply(p->body.k, 1e-2, mine, all, x.items, 1, product);
    return relative_error(t, product, p->b, 2 * (size_t)mine.count);
}

static void test_sphere(team *t) {
    SCRATCH(scratch);
    const mesh m = shape_sphere(&scratch, 0.5, 0.1);
    const problem p = problem_create(&scratch, scatterer_create(t, &scratch, &m, 2 * PI, 0.5));
    for (preconditioner_kind kind = PRECONDITIONER_NONE; kind <= PRECONDITIONER_SPARSE_INVERSE; kind++) {
        CHECK_BELOW(iterations_with(&p, kind, kind), kind == PRECONDITIONER_SPARSE_INVERSE ? 10 : 20);
        CHECK_BELOW(scatterer_error_from_mie(&p.body, 0.5, p.x), 0.2);
    }
}

static void test_graded_sphere(team *t) {
    SCRATCH(scratch);
    const mesh m = shape_graded_sphere(&scratch, 0.3, 0.08, 1e-4, 0.35);
    const problem p = problem_create(&scratch, scatterer_create(t, &scratch, &m, 2 * PI, 0.5));
    CHECK_BELOW(iterations_with(&p, PRECONDITIONER_SPARSE_INVERSE, PRECONDITIONER_SPARSE_INVERSE), 12);
    CHECK_BELOW(iterations_with(&p, PRECONDITIONER_AUTO, PRECONDITIONER_SPARSE_INVERSE),
                20); /* narrow rims */
    CHECK_BELOW(scatterer_error_from_mie(&p.body, 0.3, p.x), 0.3);
}

/* A host may weigh the matrix by any factor, and each function by its own. */
static void test_plate(team *t, float weight, double spread) {
    SCRATCH(scratch);
    const mesh m = shape_plate(&scratch, 2, 2, 0.1);
    const scatterer body = scatterer_create(t, &scratch, &m, 2 * PI, 1);
    uint64_t seed = 1;
    for (local_index i = 0; i < body.all.count; i++) {
        rwg_function *f = (rwg_function *)&body.all.functions[i];
        f->scale *= pow(spread, random_uniform(&seed));
        for (int side = 0; side < 2; side++) f->weights[side].l *= weight;
    }
    const problem p = problem_create(&scratch, body);
    CHECK_BELOW(iterations_with(&p, PRECONDITIONER_AUTO, PRECONDITIONER_SPARSE_INVERSE), 25);
    CHECK_BELOW(dense_residual(&p), 3e-3);
}

/* Fewer functions than ranks. */
static void test_one_function(team *t) {
    SCRATCH(scratch);
    const mesh m = shape_plate(&scratch, 0.1, 0.1, 1);
    scatterer body = scatterer_create(t, &scratch, &m, 2 * PI, 1);
    body.mine = (function_list){body.all.functions, NULL, t->rank == 0};
    const problem p = problem_create(&scratch, body);
    CHECK(iterations_with(&p, PRECONDITIONER_BLOCK, PRECONDITIONER_BLOCK) == 1);
    CHECK(iterations_with(&p, PRECONDITIONER_SPARSE_INVERSE, PRECONDITIONER_SPARSE_INVERSE) == 1);
    CHECK_BELOW(dense_residual(&p), 1e-3);
}

static void set_host_values(const problem *p, double diagonal, double elsewhere) {
    SCRATCH(scratch);
    sparsity_row r;
    REQUIRE(sparsity_row_create(operator_near(p->op), &scratch, &r));
    REQUIRE(sparsity_values_begin(operator_near(p->op)));
    for (local_index row = 0; row < p->body.mine.count; row++) {
        sparsity_row_list(operator_near(p->op), row, &r);
        for (local_index j = 0; j < r.count; j++) r.values[j] = r.columns[j] == row ? diagonal : elsewhere;
        sparsity_row_store(operator_near(p->op), &r);
    }
    REQUIRE(sparsity_values_end(operator_near(p->op)));
}

static void apply_new(const problem *p, preconditioner_kind kind, double complex *y) {
    SCRATCH(scratch);
    preconditioner inverse;
    const matrix_entries entries = system_entries(p->op);
    REQUIRE(preconditioner_create(&scratch, &entries, kind, 2, &inverse));
    REQUIRE(inverse.map.apply(inverse.map.context, 2, p->b, y));
}

static void test_threads_and_host_values(team *t) {
    SCRATCH(scratch);
    const mesh m = shape_plate(&scratch, 1.5, 1.5, 0.1);
    t->threads = 3;
    const problem p = problem_create(&scratch, scatterer_create(t, &scratch, &m, 2 * PI, 1));
    const size_t reals = 4 * (size_t)p.body.mine.count;
    double complex *y = NULL;
    REQUIRE(NEW(&scratch, y, reals / 2));
    apply_new(&p, PRECONDITIONER_SPARSE_INVERSE, y);
    t->threads = 1;
    apply_new(&p, PRECONDITIONER_SPARSE_INVERSE, p.x);
    CHECK(relative_error(t, y, p.x, reals) == 0);

    /* The host's values are the ones inverted, and a singular block falls back on its diagonal. */
    const double values[][2] = {{1, 0}, {1, 1}, {0, 0}};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        set_host_values(&p, values[i][0], values[i][1]);
        apply_new(&p, PRECONDITIONER_BLOCK, y);
        CHECK_BELOW(relative_error(t, y, p.b, reals), 1e-6);
    }
}

int main(void) {
    team *t = test_world();
    host_enter(3);
    test_threads_and_host_values(t);
    test_sphere(t);
    test_graded_sphere(t);
    test_plate(t, 1, 1);
    test_plate(t, 1e-15F, 30);
    test_one_function(t);
    host_leave(3);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
