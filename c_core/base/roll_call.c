#include "base/roll_call.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { VOTE_FIELDS = sizeof(vote) / sizeof(int64_t) };

/* Between looks at a request: too short to notice, and long enough to leave the core idle. A judgement. */
enum { PAUSE_NANOSECONDS = 200000 };

/* The relink libraries hold their own copies of this file, and libacefmm exports nothing for them. So the
   record is kept where every copy can read it: in the name of MPI_COMM_SELF, as this prefix and two numbers.
 */
static const char prefix[] = "acefmm roll call";

static int vote_post(MPI_Comm comm, vote *v, MPI_Request *request) {
    return MPI_Iallreduce(MPI_IN_PLACE, v, VOTE_FIELDS, MPI_INT64_T, MPI_MIN, comm, request);
}

int vote_take(MPI_Comm comm, vote *v) {
    MPI_Request request = MPI_REQUEST_NULL;
    const int code = vote_post(comm, v, &request);
    return code == MPI_SUCCESS ? MPI_Wait(&request, MPI_STATUS_IGNORE) : code;
}

int vote_take_idly(MPI_Comm comm, vote *v, double seconds) {
    static _Thread_local vote lasting; /* a collective cannot be cancelled, so it may be written later */
    MPI_Request request = MPI_REQUEST_NULL;
    lasting = *v;
    int code = vote_post(comm, &lasting, &request);
    if (code == MPI_SUCCESS) code = requests_wait_idly(1, &request, omp_get_wtime() + seconds);
    if (code == MPI_SUCCESS) *v = lasting;
    return code;
}

int requests_wait_idly(int count, MPI_Request *requests, double deadline) {
    for (int done = 0;;) {
        const int code = MPI_Testall(count, requests, &done, MPI_STATUSES_IGNORE);
        if (code != MPI_SUCCESS || done) return code;
        if (omp_get_wtime() > deadline) return MPI_ERR_PENDING;
        (void)nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
    }
}

roll_call roll_call_find(void) {
    char name[MPI_MAX_OBJECT_NAME] = "", *rest = name + strlen(prefix);
    int length = 0;
    if (MPI_Comm_get_name(MPI_COMM_SELF, name, &length) != MPI_SUCCESS ||
        strncmp(name, prefix, strlen(prefix)) != 0)
        return (roll_call){MPI_COMM_NULL, NOBODY};
    const MPI_Fint handle = (MPI_Fint)strtol(rest, &rest, 10);
    return (roll_call){MPI_Comm_f2c(handle), (int)strtol(rest, NULL, 10)};
}

int roll_call_record(roll_call call) {
    char name[MPI_MAX_OBJECT_NAME];
    (void)snprintf(name, sizeof name, "%s %d %d", prefix, (int)MPI_Comm_c2f(call.comm), call.lost);
    return MPI_Comm_set_name(MPI_COMM_SELF, name);
}

bool mpi_has_ended(void) {
    int ended = 0;
    return MPI_Finalized(&ended) != MPI_SUCCESS || ended;
}
