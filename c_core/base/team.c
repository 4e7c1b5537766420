/* Starting a team, and agreeing on failure. */
#include "base/team.h"

#include <fenv.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool mpi_has_ended(void) {
    int ended = 0;
    MPI_Finalized(&ended);
    return ended;
}

/* MPI_Finalize waits for all ranks, so a rank that stops with an error skips it and mpirun ends the job. */
static void mpi_end(int exit_status, void *unused) {
    (void)unused;
    if (exit_status == 0 && !mpi_has_ended()) MPI_Finalize();
}

#ifndef __GLIBC__
static void mpi_end_regardless(void) {
    mpi_end(0, NULL);
}
#define on_exit(function, argument) atexit(mpi_end_regardless)
#endif

static acefmm_status mpi_start(int comm) {
    int started = 0, support = 0;
    if (mpi_has_ended()) return FAIL(ACEFMM_ERROR_STATE, "MPI has been finalized: call acefmm before that");
    MPI_Initialized(&started);
    if (started) return ACEFMM_SUCCESS;
    if (comm != ACEFMM_COMM_WORLD)
        return FAIL(ACEFMM_ERROR_STATE, "a communicator was given, but MPI has not been initialized");
    fenv_t host_environment; /* Open MPI's start-up raises exceptions that a host may trap */
    (void)feholdexcept(&host_environment);
    const int result = MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &support);
    (void)fesetenv(&host_environment);
    if (result != MPI_SUCCESS || on_exit(mpi_end, NULL) != 0)
        return FAIL(ACEFMM_ERROR_LIBRARY, "MPI could not be started");
    return ACEFMM_SUCCESS;
}

static acefmm_status join(team *t, int comm) {
    TRY(mpi_start(comm));
    MPI_Comm given = comm == ACEFMM_COMM_WORLD ? MPI_COMM_WORLD : MPI_Comm_f2c(comm), node = MPI_COMM_NULL;
    if (!given || given == MPI_COMM_NULL)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the handle %d is not a valid communicator", comm);
    if (MPI_Comm_dup(given, &t->comm) != MPI_SUCCESS)
        return FAIL(ACEFMM_ERROR_LIBRARY, "MPI could not duplicate the communicator");
    MPI_Comm_rank(t->comm, &t->rank);
    MPI_Comm_size(t->comm, &t->size);
    MPI_Comm_split_type(t->comm, MPI_COMM_TYPE_SHARED, t->rank, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &t->ranks_on_node);
    MPI_Comm_free(&node);
    return ACEFMM_SUCCESS;
}

static int default_threads(int ranks_on_node) {
    if (omp_in_parallel()) return 1;
    if (getenv("OMP_NUM_THREADS")) return omp_get_max_threads();
    const int share = (int)sysconf(_SC_NPROCESSORS_ONLN) / ranks_on_node;
    return MAX(1, MIN(share, omp_get_max_threads()));
}

static size_t message_limit(void) {
    const long largest = 1L << 30, smallest = 64;
    const char *text = getenv("ACEFMM_MESSAGE_LIMIT");
    const long asked = text ? strtol(text, NULL, 10) : largest;
    return (size_t)MAX(smallest, MIN(asked, largest));
}

acefmm_status team_open(team *t, int comm, int threads) {
    *t = (team){.comm = MPI_COMM_NULL, .size = 1, .ranks_on_node = 1, .threads = 1};
    t->message_limit = message_limit();
    if (comm != ACEFMM_COMM_NONE) TRY(join(t, comm));
    t->threads = threads > 0 ? threads : default_threads(t->ranks_on_node);
    return ACEFMM_SUCCESS;
}

void team_close(team *t) {
    if (t->comm != MPI_COMM_NULL && !mpi_has_ended()) MPI_Comm_free(&t->comm);
    t->comm = MPI_COMM_NULL;
}

static acefmm_status agree(team *t, acefmm_status status) {
    if (t->size == 1) return status;
    if (mpi_has_ended()) return FAIL(ACEFMM_ERROR_STATE, "MPI has been finalized: call acefmm before that");
    int failed_rank = status == ACEFMM_SUCCESS ? t->size : t->rank;
    MPI_Allreduce(MPI_IN_PLACE, &failed_rank, 1, MPI_INT, MPI_MIN, t->comm);
    if (failed_rank == t->size) return ACEFMM_SUCCESS;
    struct {
        acefmm_status status;
        char text[MESSAGE_BYTES];
    } failure = {.status = status};
    memcpy(failure.text, acefmm_error_message(), sizeof failure.text);
    MPI_Bcast(&failure, sizeof failure, MPI_BYTE, failed_rank, t->comm);
    t->failure_shared = true;
    return FAIL(failure.status, "%s", failure.text);
}

acefmm_status team_check(team *t) {
    return agree(t, ACEFMM_SUCCESS);
}

acefmm_status team_conclude(team *t, acefmm_status status) {
    if (!t->failure_shared) status = agree(t, status);
    t->failure_shared = false;
    return status;
}

int acefmm_rank(void) {
    int rank = 0;
    if (mpi_start(ACEFMM_COMM_WORLD) == ACEFMM_SUCCESS) MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

acefmm_status acefmm_refuse(int comm, acefmm_status status, const char *message) {
    team t;
    TRY(team_open(&t, comm, 1));
    status = team_conclude(
        &t, FAIL(status == ACEFMM_SUCCESS ? ACEFMM_ERROR_ARGUMENT : status, "%s", message ? message : ""));
    team_close(&t);
    return status;
}
