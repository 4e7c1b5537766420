/* leaving HOW: ranks of a host that never starts MPI leave at different times. */
#include "process/line.h"

#include <stdlib.h>
#include <string.h>

static void leave_in_kernel(double r, int order, double *derivatives, void *context) {
    (void)order;
    (void)context;
    if (acefmm_rank() == 1) exit(EXIT_SUCCESS);
    derivatives[0] = 1 / r;
}

int main(int argc, char **argv) {
    const char *how = argc > 1 ? argv[1] : "";
    const acefmm_kernel kernel = acefmm_radial(leave_in_kernel, NULL);
    line l;
    REQUIRE(line_create(&l, strcmp(how, "kernel") == 0 ? &kernel : NULL, ACEFMM_COMM_WORLD, 1));
    REQUIRE(line_apply(&l));

    /* The others may be done long before rank 0, and need not destroy anything. */
    if (strcmp(how, "early") == 0 && l.rank == 0) {
        acefmm_sum_destroy(&l.sum);
        REQUIRE(line_once(ACEFMM_COMM_NONE, 1));
    }

    /* MPI_Finalize waits, so the others live to see their errors. */
    if (strcmp(how, "finalize") == 0) {
        for (int call = 0; l.rank != 1 && call < 2; call++) {
            CHECK_FAILS(line_apply(&l), ACEFMM_ERROR_STATE, "rank 1 has left");
            CHECK_FAILS(line_once(ACEFMM_COMM_WORLD, 1), ACEFMM_ERROR_STATE, "rank 1 has left");
        }
        acefmm_sum_destroy(&l.sum);
        MPI_Finalize();
    }
    return check_exit_status();
}
