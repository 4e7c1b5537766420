/* Each allocation of each call fails in turn on the last rank. All ranks get the error, and the call can be
   made again. Creation is slow, so only every eleventh of its allocations fails unless there is an argument.
 */
#include "body.h"

#include <stdio.h>

typedef struct run {
    body body;
    acefmm_rwg *op;
    pattern near;
    double complex *x, *y;
} run;

enum { CREATE, GET_PATTERN, SET_PATTERN, FILL, MULTIPLY, SOLVE, ESTIMATE, STEPS };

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
    case SOLVE:
        return acefmm_rwg_solve(r->op, 1, r->x, r->y, NULL, NULL);
    default:
        return acefmm_rwg_estimate_error(r->op, NULL, 2, &error);
    }
}

/* Returns how many allocations were made to fail. */
static long fail_in_turn(run *r, int step, long stride) {
    team *t = test_world();
    const size_t before = memory_in_use();
    for (long countdown = 1;; countdown += stride) {
        memory_fail_after(t->rank == t->size - 1 ? countdown : 0);
        const acefmm_status status = take_step(r, step);
        global_index left = memory_fail_after(0);
        REQUIRE(team_reduce_indices(t, REDUCE_MAX, &left, 1));
        if (left > 0) {
            REQUIRE(status);
            return (countdown - 1) / stride;
        }
        CHECK_FAILS(status, ACEFMM_ERROR_MEMORY, "memory");
        if (step == CREATE) CHECK(memory_in_use() == before);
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

    long failed = 0;
    for (int step = 0; step < STEPS; step++)
        failed += fail_in_turn(&r, step, step == CREATE && argc == 1 ? 11 : 1);
    if (test_world()->rank == 0) printf("%ld allocations failed\n", failed);
    check_products(&r.body, r.op);
    REQUIRE(acefmm_rwg_destroy(&r.op));
    pool_release(&memory);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
