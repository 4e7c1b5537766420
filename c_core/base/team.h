/* The ranks and threads that work on one object, and how they fail together.

   Every collective here first checks that no rank has failed. A rank that fails therefore just returns
   through TRY to the public entry point, whose team_conclude meets the others at their next collective; they
   then unwind too, with its status and message. Code that calls MPI or ScaLAPACK directly calls team_check
   first, and passes MPI's codes to team_mpi. */
#ifndef BASE_TEAM_H
#define BASE_TEAM_H

#include "base/numbers.h"
#include "base/pool.h"

#include <mpi.h>

/* The first failure that MPI has returned. Messages may have gone astray, so every later check fails too. */
typedef struct mpi_fault {
    int kind; /* its error class; MPI_SUCCESS, which is zero, if there has been none */
    int rank;
    bool is_shared;  /* the other ranks have been told, or could not be */
    double deadline; /* by omp_get_wtime: messages are waited for until then */
} mpi_fault;

typedef struct team {
    MPI_Comm comm;      /* a private duplicate; MPI_COMM_NULL for ACEFMM_COMM_NONE */
    MPI_Comm vote_comm; /* for checks: the same, or the roll call of roll_call.h */
    int rank, size;
    int threads;          /* for the num_threads clause of every parallel region */
    int ranks_on_node;    /* that share this rank's memory */
    bool failure_shared;  /* all ranks are already unwinding */
    size_t message_limit; /* longer messages are split; ACEFMM_MESSAGE_LIMIT lowers it for tests */
    mpi_fault fault;
    double patience; /* seconds for which a rank on which MPI has failed waits for the others */
    double flops;    /* running counts: difference them around a product */
    double bytes_sent;
} team;

typedef enum message_tag {
    TAG_EXCHANGE,
    TAG_ROUTE,
    TAG_SHARED_PARTS,
    TAG_SHARED_SUMS,
    TAG_GHOSTS /* plus the tree level */
} message_tag;

typedef enum reduction { REDUCE_SUM, REDUCE_MIN, REDUCE_MAX } reduction;

/* Collective. `comm` is as in acefmm/core.h; zero `threads` shares the node's cores among its ranks. */
acefmm_status team_open(team *t, int comm, int threads);
void team_close(team *t);

/* Collective. Fails if any rank has failed. */
acefmm_status team_check(team *t);

/* Ends a collective public call: returns the status of the lowest rank that failed, on every rank. */
acefmm_status team_conclude(team *t, acefmm_status status);

/* Not collective. Turns the code of an MPI call into a status. The team remembers a failure, and its next
   check fails on all ranks, so a caller that must go on may ignore the status. */
acefmm_status team_mpi(team *t, int code);

/* For team_open. Has the checks also see failures of MPI within ScaLAPACK. */
acefmm_status team_watch_mpi(team *t);

/* Fails if this process can no longer use MPI with so many ranks. */
acefmm_status mpi_require_usable(int ranks);

/* All collective, and in place. */
acefmm_status team_reduce(team *t, reduction how, double *values, size_t count);
acefmm_status team_reduce_indices(team *t, reduction how, global_index *values, size_t count);
acefmm_status team_broadcast(team *t, int root, void *data, size_t bytes);

/* Collective. Fails with "ranks disagree on <what>" unless `data` is the same on all ranks. */
acefmm_status team_require_same(team *t, const void *data, size_t bytes, const char *what);

/* Collective. `all` receives `bytes` from each rank, in rank order. */
acefmm_status team_gather(team *t, const void *mine, size_t bytes, void *all);

/* Items from several ranks, in rank order: those of rank r are first[r] to first[r + 1] - 1. */
typedef struct parcel {
    void *items;
    size_t count;
    size_t *first;
} parcel;

/* Collective. Every rank receives the items of all. */
acefmm_status team_gather_items(team *t, pool *owner, const void *items, size_t count, size_t item_bytes,
                                parcel *all);

/* Collective, for set-up. Sends item i to rank ranks[i]; items from one rank keep their order. */
acefmm_status team_deliver(team *t, pool *owner, const void *items, const int *ranks, size_t count,
                           size_t item_bytes, parcel *received);

/* Questions of one size for other ranks, and how a rank answers those that reach it. */
typedef struct inquiry {
    const void *questions;
    const int *ranks;
    size_t count, question_bytes, answer_bytes;
    void (*answer)(const void *context, const void *question, void *zeroed_answer);
    const void *context;
} inquiry;

/* Collective, for set-up. The answers come in the order of the questions. */
acefmm_status team_ask(team *t, const inquiry *q, void *answers);

/* Non-blocking messages of any length. They make no team_check, so a product costs no collective. */
typedef struct mailbox {
    team *team; /* null until the first message */
    MPI_Request *requests;
    size_t capacity;
    int pending;
} mailbox;

/* Makes room for `messages` at once, of `bytes` in all. */
acefmm_status mailbox_reserve(const team *t, pool *owner, mailbox *box, size_t messages, size_t bytes);
void mailbox_send(team *t, mailbox *box, int rank, int tag, const void *data, size_t bytes);
void mailbox_receive(team *t, mailbox *box, int rank, int tag, void *data, size_t bytes);

/* Fails if MPI has. What was received is then garbage: a product may go on with it until the next check, but
   set-up, which receives indices, may not. */
acefmm_status mailbox_wait(mailbox *box);

/* Lets pending messages advance, without waiting. */
void mailbox_poll(mailbox *box);

#endif
