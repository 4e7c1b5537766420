/* Point-to-point messages, split to fit MPI's int counts. */
#include "base/roll_call.h"
#include "base/team.h"

acefmm_status mailbox_reserve(const team *t, pool *owner, mailbox *box, size_t messages, size_t bytes) {
    return GROW(owner, box->requests, box->capacity, messages + bytes / t->message_limit);
}

/* Sends if `to` is null. A message that MPI refuses is tried once more, only so that its partner does not
   wait for ever and can be told: the call fails all the same. */
static void post(team *t, mailbox *box, int rank, int tag, const char *from, char *to, size_t bytes) {
    enum { TRIES = 2 };
    box->team = t;
    for (size_t done = 0; done < bytes; done += t->message_limit) {
        const int count = (int)MIN(bytes - done, t->message_limit);
        MPI_Request *request = &box->requests[box->pending++];
        *request = MPI_REQUEST_NULL;
        for (int i = 0; i < TRIES && *request == MPI_REQUEST_NULL; i++) {
            const int code = to ? MPI_Irecv(to + done, count, MPI_BYTE, rank, tag, t->comm, request)
                                : MPI_Isend(from + done, count, MPI_BYTE, rank, tag, t->comm, request);
            if (team_mpi(t, code) == ACEFMM_SUCCESS) break;
        }
    }
}

void mailbox_send(team *t, mailbox *box, int rank, int tag, const void *data, size_t bytes) {
    post(t, box, rank, tag, data, NULL, bytes);
    t->bytes_sent += (double)bytes;
}

void mailbox_receive(team *t, mailbox *box, int rank, int tag, void *data, size_t bytes) {
    post(t, box, rank, tag, NULL, data, bytes);
}

/* Once MPI has failed, a message may never come. */
static void wait_or_cancel(team *t, mailbox *box) {
    if (team_mpi(t, requests_wait_idly(box->pending, box->requests, t->fault.deadline)) == ACEFMM_SUCCESS)
        return;
    for (MPI_Request *request = box->requests; request < box->requests + box->pending; request++) {
        if (*request == MPI_REQUEST_NULL) continue;
        (void)team_mpi(t, MPI_Cancel(request));
        (void)team_mpi(t, MPI_Request_free(request));
    }
}

acefmm_status mailbox_wait(mailbox *box) {
    team *t = box->team;
    if (!t) return ACEFMM_SUCCESS;
    if (box->pending > 0 && t->fault.kind == MPI_SUCCESS)
        (void)team_mpi(t, MPI_Waitall(box->pending, box->requests, MPI_STATUSES_IGNORE));
    if (box->pending > 0 && t->fault.kind != MPI_SUCCESS) wait_or_cancel(t, box);
    box->pending = 0;
    return team_mpi(t, t->fault.kind);
}

void mailbox_poll(mailbox *box) {
    int done = 0;
    if (box->pending == 0) return;
    const int code = MPI_Testall(box->pending, box->requests, &done, MPI_STATUSES_IGNORE);
    if (team_mpi(box->team, code) == ACEFMM_SUCCESS && done) box->pending = 0;
}
