/* A team's collective operations. A team of one may have no MPI, and makes no call to it. One that takes
   several calls makes them all even if one fails, since the other ranks do. */
#include "base/digest.h"
#include "base/team.h"

#include <string.h>

static acefmm_status reduce(team *t, reduction how, MPI_Datatype type, void *values, size_t count) {
    enum { VALUE_BYTES = 8 };
    if (t->size == 1) return ACEFMM_SUCCESS;
    TRY(team_check(t));
    MPI_Op operation = how == REDUCE_SUM ? MPI_SUM : how == REDUCE_MIN ? MPI_MIN : MPI_MAX;
    const size_t piece = t->message_limit / VALUE_BYTES;
    for (size_t done = 0; done < count; done += piece)
        (void)team_mpi(t, MPI_Allreduce(MPI_IN_PLACE, (char *)values + done * VALUE_BYTES,
                                        (int)MIN(count - done, piece), type, operation, t->comm));
    t->bytes_sent += (double)(count * VALUE_BYTES);
    return team_mpi(t, t->fault.kind);
}

acefmm_status team_reduce(team *t, reduction how, double *values, size_t count) {
    return reduce(t, how, MPI_DOUBLE, values, count);
}

acefmm_status team_reduce_indices(team *t, reduction how, global_index *values, size_t count) {
    return reduce(t, how, MPI_INT64_T, values, count);
}

static void broadcast(team *t, int root, void *data, size_t bytes) {
    if (t->size == 1) return;
    for (size_t done = 0; done < bytes; done += t->message_limit)
        (void)team_mpi(t, MPI_Bcast((char *)data + done, (int)MIN(bytes - done, t->message_limit), MPI_BYTE,
                                    root, t->comm));
    if (t->rank == root) t->bytes_sent += (double)bytes;
}

acefmm_status team_broadcast(team *t, int root, void *data, size_t bytes) {
    TRY(team_check(t));
    broadcast(t, root, data, bytes);
    return team_mpi(t, t->fault.kind);
}

acefmm_status team_require_same(team *t, const void *data, size_t bytes, const char *what) {
    if (t->size == 1) return ACEFMM_SUCCESS;
    const global_index mine = (global_index)(digest_add(0, data, bytes) >> 1);
    global_index extremes[2] = {mine, -mine};
    TRY(team_reduce_indices(t, REDUCE_MAX, extremes, 2));
    if (extremes[0] != -extremes[1]) return FAIL(ACEFMM_ERROR_ARGUMENT, "ranks disagree on %s", what);
    return ACEFMM_SUCCESS;
}

acefmm_status team_gather(team *t, const void *mine, size_t bytes, void *all) {
    TRY(team_check(t));
    if (t->size == 1)
        memcpy(all, mine, bytes);
    else
        TRY(team_mpi(t, MPI_Allgather(mine, (int)bytes, MPI_BYTE, all, (int)bytes, MPI_BYTE, t->comm)));
    return ACEFMM_SUCCESS;
}

/* Turns the counts in first[1..] into offsets, and makes room for the items. */
static acefmm_status parcel_allocate(const team *t, pool *owner, size_t item_bytes, parcel *p) {
    for (int r = 0; r < t->size; r++) p->first[r + 1] += p->first[r];
    p->count = p->first[t->size];
    return NEW_BYTES(owner, p->items, p->count, item_bytes);
}

static char *parcel_from(const parcel *p, int rank, size_t item_bytes) {
    return (char *)p->items + p->first[rank] * item_bytes;
}

static size_t parcel_bytes(const parcel *p, int rank, size_t item_bytes) {
    return (p->first[rank + 1] - p->first[rank]) * item_bytes;
}

acefmm_status team_gather_items(team *t, pool *owner, const void *items, size_t count, size_t item_bytes,
                                parcel *all) {
    TRY(NEW(owner, all->first, t->size + 1));
    TRY(team_gather(t, &count, sizeof count, all->first + 1));
    TRY(parcel_allocate(t, owner, item_bytes, all));
    TRY(team_check(t));
    if (count > 0) memcpy(parcel_from(all, t->rank, item_bytes), items, count * item_bytes);
    for (int r = 0; r < t->size; r++)
        broadcast(t, r, parcel_from(all, r, item_bytes), parcel_bytes(all, r, item_bytes));
    return team_mpi(t, t->fault.kind);
}

static acefmm_status sort_by_rank(const team *t, pool *owner, const void *items, const int *ranks,
                                  size_t count, size_t item_bytes, parcel *sorted) {
    SCRATCH(scratch);
    size_t *filled = NULL;
    TRY(NEW(&scratch, filled, t->size));
    TRY(NEW(owner, sorted->first, t->size + 1));
    for (size_t i = 0; i < count; i++) sorted->first[ranks[i] + 1]++;
    TRY(parcel_allocate(t, owner, item_bytes, sorted));
    for (size_t i = 0; i < count; i++)
        memcpy(parcel_from(sorted, ranks[i], item_bytes) + filled[ranks[i]]++ * item_bytes,
               (const char *)items + i * item_bytes, item_bytes);
    return ACEFMM_SUCCESS;
}

acefmm_status team_deliver(team *t, pool *owner, const void *items, const int *ranks, size_t count,
                           size_t item_bytes, parcel *received) {
    if (t->size == 1) return sort_by_rank(t, owner, items, ranks, count, item_bytes, received);
    SCRATCH(scratch);
    parcel outgoing = {0};
    size_t *counts = NULL;
    TRY(sort_by_rank(t, &scratch, items, ranks, count, item_bytes, &outgoing));
    TRY(NEW(&scratch, counts, t->size));
    TRY(NEW(owner, received->first, t->size + 1));
    for (int r = 0; r < t->size; r++) counts[r] = parcel_bytes(&outgoing, r, 1);
    TRY(team_check(t));
    TRY(team_mpi(t, MPI_Alltoall(counts, sizeof *counts, MPI_BYTE, received->first + 1, sizeof *counts,
                                 MPI_BYTE, t->comm)));

    mailbox box = {0};
    TRY(parcel_allocate(t, owner, item_bytes, received));
    TRY(mailbox_reserve(t, &scratch, &box, 2 * (size_t)t->size, (count + received->count) * item_bytes));
    TRY(team_check(t));
    for (int r = 0; r < t->size; r++) {
        mailbox_receive(t, &box, r, TAG_EXCHANGE, parcel_from(received, r, item_bytes),
                        parcel_bytes(received, r, item_bytes));
        mailbox_send(t, &box, r, TAG_EXCHANGE, parcel_from(&outgoing, r, item_bytes),
                     parcel_bytes(&outgoing, r, item_bytes));
    }
    return mailbox_wait(&box);
}

acefmm_status team_ask(team *t, const inquiry *q, void *answers) {
    SCRATCH(scratch);
    parcel asked = {0}, replies = {0};
    TRY(team_deliver(t, &scratch, q->questions, q->ranks, q->count, q->question_bytes, &asked));
    char *given = NULL;
    int *askers = NULL;
    TRY(NEW_BYTES(&scratch, given, asked.count, q->answer_bytes));
    TRY(NEW(&scratch, askers, asked.count));
    for (int r = 0; r < t->size; r++)
        for (size_t i = asked.first[r]; i < asked.first[r + 1]; i++) {
            askers[i] = r;
            q->answer(q->context, (const char *)asked.items + i * q->question_bytes,
                      given + i * q->answer_bytes);
        }
    TRY(team_deliver(t, &scratch, given, askers, asked.count, q->answer_bytes, &replies));
    for (size_t i = 0; i < q->count; i++) {
        memcpy((char *)answers + i * q->answer_bytes, parcel_from(&replies, q->ranks[i], q->answer_bytes),
               q->answer_bytes);
        replies.first[q->ranks[i]]++;
    }
    return ACEFMM_SUCCESS;
}
