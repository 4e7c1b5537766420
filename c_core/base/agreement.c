/* How a team's ranks agree that one of them has failed, that MPI has, or that a rank has left. */
#include "base/process.h"
#include "base/roll_call.h"
#include "base/team.h"

#include <omp.h>
#include <string.h>

/* From an MPI call of this thread whose code nobody has read: ScaLAPACK reads none. */
static _Thread_local int unread_code = MPI_SUCCESS;

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is MPI's. */
static void note_code(MPI_Comm *comm, int *code, ...) {
    (void)comm;
    unread_code = *code;
}

/* A handler that aborts, or is the host's own, stays. Communicators made from the team's inherit either. */
acefmm_status team_watch_mpi(team *t) {
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    TRY(team_mpi(t, MPI_Comm_get_errhandler(t->comm, &handler)));
    const bool returns = handler == MPI_ERRORS_RETURN;
    TRY(team_mpi(t, MPI_Errhandler_free(&handler)));
    if (!returns) return ACEFMM_SUCCESS;
    TRY(team_mpi(t, MPI_Comm_create_errhandler(note_code, &handler)));
    TRY(team_mpi(t, MPI_Comm_set_errhandler(t->comm, handler)));
    return team_mpi(t, MPI_Errhandler_free(&handler));
}

static acefmm_status mpi_failure(const team *t) {
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    if (MPI_Error_string(t->fault.kind, text, &length) != MPI_SUCCESS) text[0] = '\0';
    return FAIL(ACEFMM_ERROR_LIBRARY,
                "MPI failed on rank %d (%s), so messages may be lost: destroy this object, or end the job",
                t->fault.rank, text);
}

acefmm_status team_mpi(team *t, int code) {
    if (code == MPI_SUCCESS) return ACEFMM_SUCCESS;
    unread_code = MPI_SUCCESS;
    if (t->fault.kind == MPI_SUCCESS) {
        t->fault = (mpi_fault){.rank = t->rank, .deadline = omp_get_wtime() + t->patience};
        if (MPI_Error_class(code, &t->fault.kind) != MPI_SUCCESS || t->fault.kind == MPI_SUCCESS)
            t->fault.kind = MPI_ERR_OTHER;
    }
    return mpi_failure(t);
}

acefmm_status mpi_require_usable(int ranks) {
    if (mpi_has_ended()) return FAIL(ACEFMM_ERROR_STATE, "MPI has been finalized: call acefmm before that");
    if (ranks == 1 || !process_lost_mpi()) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_STATE, "this process is a fork of a rank, and cannot reach the other ranks: "
                                    "use only objects made with ACEFMM_COMM_NONE in it");
}

static acefmm_status lost_failure(int rank) {
    return FAIL(ACEFMM_ERROR_STATE,
                "rank %d has left the program, by STOP or exit, but this call needs all ranks", rank);
}

static acefmm_status lose(const team *t, int rank) {
    if (t->vote_comm != t->comm) (void)roll_call_record((roll_call){t->vote_comm, rank});
    return lost_failure(rank);
}

/* After MPI has failed here, the others may be stuck in the call that failed, and never come to vote. */
static vote vote_with(team *t, acefmm_status status) {
    vote own = {status == ACEFMM_SUCCESS ? NOBODY : t->rank, NOBODY, t->rank, INT64_MAX}, all = own;
    (void)team_mpi(t, unread_code);
    if (t->fault.kind == MPI_SUCCESS && team_mpi(t, vote_take(t->vote_comm, &all)) == ACEFMM_SUCCESS)
        return all;
    own.broken = (int64_t)t->rank << 32 | t->fault.kind;
    if (vote_take_idly(t->vote_comm, &own, t->patience) != MPI_SUCCESS) (void)lose(t, t->rank);
    unread_code = MPI_SUCCESS;
    return own;
}

static acefmm_status share_failure(team *t, int failed_rank, acefmm_status status) {
    struct {
        acefmm_status status;
        char text[MESSAGE_BYTES];
    } failure = {.status = status};
    memcpy(failure.text, acefmm_error_message(), sizeof failure.text);
    t->failure_shared = true;
    TRY(team_mpi(t, MPI_Bcast(&failure, sizeof failure, MPI_BYTE, failed_rank, t->vote_comm)));
    return FAIL(failure.status, "%s", failure.text);
}

/* A failure of MPI and a lost rank are for good, so later calls fail without a vote. */
static acefmm_status agree(team *t, acefmm_status status) {
    if (t->size == 1) return status;
    TRY(mpi_require_usable(t->size));
    if (t->fault.is_shared) return mpi_failure(t);
    const int lost = t->vote_comm == t->comm ? NOBODY : roll_call_find().lost;
    if (lost != NOBODY) return lost_failure(lost);

    const vote all = vote_with(t, status);
    const acefmm_status present = all.leaving == NOBODY ? ACEFMM_SUCCESS : lose(t, (int)all.leaving);
    if (all.broken != INT64_MAX) {
        t->fault = (mpi_fault){(int)(all.broken & INT32_MAX), (int)(all.broken >> 32), .is_shared = true};
        return mpi_failure(t);
    }
    TRY(present);
    return all.failed == NOBODY ? ACEFMM_SUCCESS : share_failure(t, (int)all.failed, status);
}

acefmm_status team_check(team *t) {
    return agree(t, ACEFMM_SUCCESS);
}

acefmm_status team_conclude(team *t, acefmm_status status) {
    if (!t->failure_shared) status = agree(t, status);
    t->failure_shared = false;
    return status;
}
