/* How ranks learn that one of them has failed, or has left the program.

   A rank that ends MPI waits for all others, and they may be waiting for it in a call. So when acefmm starts
   MPI it makes one communicator, the roll call, on which every team of all ranks takes its votes. A rank that
   leaves votes there a last time, and so meets either the others' next check or their own leaving. */
#ifndef BASE_ROLL_CALL_H
#define BASE_ROLL_CALL_H

#include "base/numbers.h"

#include <mpi.h>

enum { NOBODY = INT32_MAX };

/* Each field becomes its least value among the ranks. */
typedef struct vote {
    int64_t failed;  /* a rank whose call has failed, or NOBODY */
    int64_t leaving; /* a rank that is leaving, or NOBODY */
    int64_t staying; /* a rank that is not, or NOBODY */
    int64_t broken;  /* 2^32 times a rank on which MPI has failed, plus the error's class; or INT64_MAX */
} vote;

/* Both collective, and they match each other. They return MPI's code. The second leaves the core to others
   while it waits, and gives up after `seconds` with MPI_ERR_PENDING; `v` changes only on success. */
int vote_take(MPI_Comm comm, vote *v);
int vote_take_idly(MPI_Comm comm, vote *v, double seconds);

/* Waits likewise for requests, until omp_get_wtime() passes `deadline`. */
int requests_wait_idly(int count, MPI_Request *requests, double deadline);

typedef struct roll_call {
    MPI_Comm comm; /* MPI_COMM_NULL if the host started MPI */
    int lost;      /* a rank that will vote no more, or NOBODY */
} roll_call;

/* Not collective. One record serves the whole process. */
roll_call roll_call_find(void);
int roll_call_record(roll_call call);

bool mpi_has_ended(void);

#endif
