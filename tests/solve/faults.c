/* Each allocation of a sweep and of the dense solver fails in turn on the last rank. Every rank must learn of
   it, and nothing may leak. */
#include "solve/dense_lu.h"
#include "solve/model.h"
#include "solve/scatterer.h"
#include "solve/sweep.h"
#include "support/check.h"
#include "support/shapes.h"

typedef acefmm_status attempt(const void *subject);

static acefmm_status excite(void *context, int first, int count, double complex *b) {
    const local_index rows = ((const linear_map *)context)->rows;
    for (int j = 0; j < count; j++)
        for (local_index i = 0; i < rows; i++) b[i + j * rows] = cexp(0.01 * I * i * (first + j));
    return ACEFMM_SUCCESS;
}

static acefmm_status collect(void *context, int first, int count, const double complex *x, double residual) {
    const local_index rows = ((const linear_map *)context)->rows;
    CHECK(first % SWEEP_CHUNK == 0 && residual <= 1e-2);
    for (int i = 0; i < rows * count; i++) CHECK(isfinite(cabs(x[i])));
    return ACEFMM_SUCCESS;
}

static acefmm_status try_gmres(const void *subject) {
    linear_map matrix = ((const model *)subject)->map;
    const sweep_client client = {&matrix, 20, excite, collect};
    solve_result result;
    return sweep_by_gmres(&matrix, NULL, &(solve_settings){.residual = 1e-2}, &client, &result);
}

static acefmm_status try_lu(const void *subject) {
    SCRATCH(scratch);
    const scatterer *s = subject;
    dense_lu lu;
    TRY(scatterer_factor(s, &scratch, 1e-2, 1e-2, &lu));
    return sweep_by_inverse(&lu.inverse, &(sweep_client){&lu.inverse, 20, excite, collect});
}

static void fail_each_allocation(team *t, attempt *run, const void *subject) {
    const size_t before = memory_in_use();
    long failures = 0;
    for (;; failures++) {
        memory_fail_after(t->rank == t->size - 1 ? failures + 1 : 0);
        const acefmm_status status = team_conclude(t, run(subject));
        const long left = memory_fail_after(0);
        CHECK(memory_in_use() == before);
        if (status == ACEFMM_SUCCESS) {
            CHECK(left > 0 || t->rank < t->size - 1);
            break;
        }
        CHECK_FAILS(status, ACEFMM_ERROR_MEMORY, "out of memory");
    }
    CHECK(failures > 20);
}

int main(void) {
    SCRATCH(scratch);
    team *t = test_world();
    t->threads = 1;
    fail_each_allocation(t, try_gmres, model_create(t, &scratch, 12, 1, 0.1));
    const mesh m = shape_plate(&scratch, 0.3, 0.3, 0.1);
    const scatterer plate = scatterer_create(t, &scratch, &m, 2 * PI, 1);
    fail_each_allocation(t, try_lu, &plate);
    return check_exit_status();
}
