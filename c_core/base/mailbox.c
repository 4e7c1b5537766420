/* Point-to-point messages, split to fit MPI's int counts. */
#include "base/team.h"

acefmm_status mailbox_reserve(const team *t, pool *owner, mailbox *box, size_t messages, size_t bytes) {
    return GROW(owner, box->requests, box->capacity, messages + bytes / t->message_limit);
}

void mailbox_send(team *t, mailbox *box, int rank, int tag, const void *data, size_t bytes) {
    for (size_t done = 0; done < bytes; done += t->message_limit)
        MPI_Isend((const char *)data + done, (int)MIN(bytes - done, t->message_limit), MPI_BYTE, rank, tag,
                  t->comm, &box->requests[box->pending++]);
    t->bytes_sent += (double)bytes;
}

void mailbox_receive(team *t, mailbox *box, int rank, int tag, void *data, size_t bytes) {
    for (size_t done = 0; done < bytes; done += t->message_limit)
        MPI_Irecv((char *)data + done, (int)MIN(bytes - done, t->message_limit), MPI_BYTE, rank, tag, t->comm,
                  &box->requests[box->pending++]);
}

void mailbox_wait(mailbox *box) {
    if (box->pending > 0) MPI_Waitall(box->pending, box->requests, MPI_STATUSES_IGNORE);
    box->pending = 0;
}

void mailbox_poll(mailbox *box) {
    int done = 0;
    if (box->pending > 0) MPI_Testall(box->pending, box->requests, &done, MPI_STATUSES_IGNORE);
    if (done) box->pending = 0;
}
