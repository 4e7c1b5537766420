#include "rcs/ranks.h"

#include <mpi.h>
#include <stdio.h>

static acefmm_status status_of(int code) {
    return code == MPI_SUCCESS ? ACEFMM_SUCCESS
                               : RCS_FAIL(ACEFMM_ERROR_LIBRARY, "MPI failed with code %d", code);
}

acefmm_status ranks_start(void) {
    int started = 0;
    (void)acefmm_rank();
    RCS_TRY(status_of(MPI_Initialized(&started)));
    if (started) return ACEFMM_SUCCESS;
    const char *cause = acefmm_error_message();
    return RCS_FAIL(ACEFMM_ERROR_LIBRARY, "MPI could not be started%s%s", *cause ? ": " : "", cause);
}

acefmm_status ranks_agree(acefmm_status status) {
    int first_failed = status == ACEFMM_SUCCESS ? INT32_MAX : acefmm_rank();
    RCS_TRY(status_of(MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD)));
    if (first_failed == INT32_MAX) return status;
    struct {
        acefmm_status status;
        char text[LINE_BYTES];
    } failure = {.status = status};
    (void)snprintf(failure.text, sizeof failure.text, "%s", acefmm_error_message());
    RCS_TRY(status_of(MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first_failed, MPI_COMM_WORLD)));
    return RCS_FAIL(failure.status, "%s", failure.text);
}

int ranks_largest(int value) {
    int largest = value;
    return MPI_Allreduce(&value, &largest, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD) == MPI_SUCCESS ? largest
                                                                                               : value;
}

acefmm_status ranks_gather(const void *own, int bytes, void *all) {
    return status_of(MPI_Gather(own, bytes, MPI_BYTE, all, bytes, MPI_BYTE, 0, MPI_COMM_WORLD));
}

void ranks_end(void) {
    (void)MPI_Finalize(); /* the results are out */
}
