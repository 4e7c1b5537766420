/* Each allocation of each call fails in turn on one rank. All ranks get the error, and the call can be made
   again. Making an engine is slow, so there only every eleventh fails unless there is an argument. */
#include "body.h"

#include <stdio.h>

typedef struct run {
    body body;
    acefmm_rwg *op;
    pattern near;
    double complex *x, *y;
} run;

enum { CREATE, GET_PATTERN, SET_PATTERN, FILL, MULTIPLY, BLOCKS, SPARSE_INVERSE, ESTIMATE, WIDEN, STEPS };

/* Later iterations repeat the allocations of the first ones. */
static acefmm_status start_solving(run *r, int preconditioner, double residual) {
    const acefmm_solve_options options = {sizeof options, residual, .max_iterations = 3, .restart = 2,
                                          .preconditioner = preconditioner};
    const acefmm_status status = acefmm_rwg_solve(r->op, 1, r->x, r->y, &options, NULL);
    return status == ACEFMM_ERROR_CONVERGENCE ? ACEFMM_SUCCESS : status;
}

static acefmm_status take_step(run *r, int step) {
    double error = 0;
    switch (step) {
    case CREATE:
        return acefmm_rwg_create(&r->op, &r->body.problem, &r->body.options, ACEFMM_COMM_WORLD);
    case GET_PATTERN:
        return acefmm_rwg_near_pattern(r->op, r->near.start, r->near.columns);
    case SET_PATTERN:
        return acefmm_rwg_set_near_pattern(r->op, r->near.start, r->near.columns);
    case FILL:
        return acefmm_rwg_fill_near(r->op, entry_of_body, &r->body);
    case MULTIPLY:
        return acefmm_rwg_multiply(r->op, ACEFMM_PART_WHOLE, ACEFMM_PLAIN, 2, r->x, r->y);
    case BLOCKS:
        return start_solving(r, ACEFMM_PRECONDITIONER_BLOCK, 1e-2);
    case SPARSE_INVERSE:
        return start_solving(r, ACEFMM_PRECONDITIONER_AUTO, 1e-2);
    case WIDEN:
        return start_solving(r, ACEFMM_PRECONDITIONER_AUTO, 1e-6);
    default:
        return acefmm_rwg_estimate_error(r->op, NULL, 2, &error);
    }
}

/* Returns how many allocations were made to fail. A failed call may keep a stage that it finished, such as a
   preconditioner, and then the count starts again; one that kept something every time would be leaking. */
static long fail_in_turn(run *r, int step, int rank, long stride) {
    enum { MOST_STAGES = 12 };
    team *t = test_world();
    size_t most = memory_in_use();
    long failed = 0;
    for (long countdown = 1, stages = 0;; countdown += stride, failed++) {
        memory_fail_after(t->rank == rank ? countdown : 0);
        const acefmm_status status = take_step(r, step);
        global_index after[] = {memory_fail_after(0), memory_in_use() > most};
        most = MAX(most, memory_in_use());
        REQUIRE(team_reduce_indices(t, REDUCE_MAX, after, COUNT_OF(after)));
        if (after[0] > 0) {
            REQUIRE(status);
            return failed;
        }
        CHECK_FAILS(status, ACEFMM_ERROR_MEMORY, "memory");
        if (!after[1]) continue;
        const bool leaks = step == CREATE || ++stages > MOST_STAGES;
        CHECK(!leaks);
        if (leaks) continue;
        countdown = 0;
        stride = 1;
    }
}

int main(int argc, char **argv) {
    (void)argv;
    SCRATCH(memory);
    run r = {.body = body_of(shape_plate(&memory, 2.5, 0.1, 0.1), WAVENUMBER, 1)};
    r.body.options.tolerance = 1e-2;
    r.body.options.threads = 1;
    r.body.options.leaf_size = 8;
    r.x = random_vectors(&r.body, 2);
    r.y = new_vectors(&r.body, 2);
    body_integrate(&r.body, r.body.count);
    REQUIRE(NEW(&memory, r.near.start, r.body.count + 1));
    REQUIRE(NEW(&memory, r.near.columns, r.body.count * r.body.count));

    const long stride = argc == 1 ? 11 : 1;
    long failed = fail_in_turn(&r, CREATE, 0, stride); /* which alone fits the orders */
    REQUIRE(acefmm_rwg_destroy(&r.op));
    for (int step = 0; step < STEPS; step++)
        failed +=
            fail_in_turn(&r, step, test_world()->size - 1, step == CREATE || step == WIDEN ? stride : 1);
    if (test_world()->rank == 0) printf("%ld allocations failed\n", failed);
    check_products(&r.body, r.op);
    REQUIRE(acefmm_rwg_solve(r.op, 1, r.x, r.y, NULL, NULL));
    REQUIRE(acefmm_rwg_destroy(&r.op));
    pool_release(&memory);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
