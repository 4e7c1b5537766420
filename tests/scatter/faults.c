/* Each allocation of a run fails in turn on one rank. All ranks must report it, and nothing may leak. */
#include "problems.h"

static acefmm_status use(acefmm_scatter *run) {
    double complex s[4], current[3];
    TRY(acefmm_scatter_get_mesh(run, NULL, NULL));
    TRY(acefmm_scatter_solve(run, test_world()->rank == 1 ? NULL : s));
    return acefmm_scatter_get_currents(run, 0, 0, ACEFMM_POLARISATION_H, info_of(run).triangles - 1, 1,
                                       test_world()->rank == 0 ? current : NULL);
}

static void test_failing_rank(const acefmm_scatter_problem *p, int rank) {
    const size_t before = memory_in_use();
    acefmm_status status = ACEFMM_ERROR_MEMORY;
    long countdown = 0;
    while (status == ACEFMM_ERROR_MEMORY) {
        acefmm_scatter *run = NULL;
        countdown++;
        (void)memory_fail_after(test_world()->rank == rank ? countdown : 0);
        status = acefmm_scatter_create(&run, p, NULL, ACEFMM_COMM_WORLD);
        if (status == ACEFMM_SUCCESS) status = use(run);
        const long left = memory_fail_after(0);
        REQUIRE(acefmm_scatter_destroy(&run));
        CHECK(memory_in_use() == before);
        CHECK(test_world()->rank != rank || (status == ACEFMM_SUCCESS) == (left > 0));
    }
    CHECK(status == ACEFMM_SUCCESS && countdown > 1);
}

int main(void) {
    SCRATCH(scratch);
    acefmm_scatter_problem p = problem_on(shape_plate(&scratch, 0.3, 0.2, 0.1));
    p.solver = ACEFMM_SOLVER_LU;
    p.kept_currents = 1;
    for (int rank = 0; rank < test_world()->size; rank++) test_failing_rank(&p, rank);
    return check_exit_status();
}
