/* Starting and ending a team. */
#include "base/team.h"

#include "base/address_space.h"
#include "base/cores.h"
#include "base/process.h"
#include "base/roll_call.h"

#include <omp.h>
#include <stdlib.h>

/* In seconds: long for a rank to reach its next check, and short for a user to wait. A judgement. */
static const double usual_patience = 10;

static acefmm_status find_communicator(int comm, MPI_Comm *given) {
    int started = 0;
    TRY(mpi_require_usable(1));
    if (comm == ACEFMM_COMM_WORLD) (void)acefmm_rank(); /* which starts MPI */
    if (MPI_Initialized(&started) != MPI_SUCCESS || !started) {
        if (comm != ACEFMM_COMM_WORLD)
            return FAIL(ACEFMM_ERROR_STATE, "a communicator was given, but MPI has not been initialized");
        TRY(address_space_check_for_mpi());
        return FAIL(ACEFMM_ERROR_LIBRARY, "MPI could not be started");
    }
    *given = comm == ACEFMM_COMM_WORLD ? MPI_COMM_WORLD : MPI_Comm_f2c(comm);
    if (!*given || *given == MPI_COMM_NULL)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the handle %d is not a valid communicator", comm);
    return ACEFMM_SUCCESS;
}

/* Duplicating would wait for a rank that has left, so the roll is called first. */
static acefmm_status duplicate(team *t, MPI_Comm given) {
    MPI_Comm roll = roll_call_find().comm, own = MPI_COMM_NULL;
    int likeness = MPI_UNEQUAL;
    if (roll != MPI_COMM_NULL) TRY(team_mpi(t, MPI_Comm_compare(given, roll, &likeness)));
    if (likeness == MPI_CONGRUENT) {
        t->vote_comm = roll;
        TRY(team_check(t));
    }
    TRY(team_mpi(t, MPI_Comm_dup(given, &own)));
    t->comm = own;
    if (t->vote_comm == MPI_COMM_NULL) t->vote_comm = own;
    return team_watch_mpi(t);
}

static acefmm_status share_node(team *t, core_view *cores) {
    MPI_Comm node = MPI_COMM_NULL;
    TRY(team_mpi(t, MPI_Comm_split_type(t->comm, MPI_COMM_TYPE_SHARED, t->rank, MPI_INFO_NULL, &node)));
    (void)team_mpi(t, MPI_Comm_size(node, &t->ranks_on_node));
    (void)team_mpi(t, MPI_Allreduce(cores->own, cores->all, CORE_CLAIMS, MPI_UINT16_T, MPI_SUM, node));
    (void)team_mpi(t, MPI_Comm_free(&node));
    cores->team_ranks = t->ranks_on_node;
    return team_mpi(t, t->fault.kind);
}

/* A message is split alike at both its ends, so the least limit holds for all. */
static acefmm_status share_message_limit(team *t) {
    global_index limit = (global_index)t->message_limit;
    TRY(team_reduce_indices(t, REDUCE_MIN, &limit, 1));
    t->message_limit = (size_t)limit;
    return ACEFMM_SUCCESS;
}

static acefmm_status join(team *t, MPI_Comm given, core_view *cores) {
    TRY(team_mpi(t, MPI_Comm_rank(given, &t->rank)));
    TRY(team_mpi(t, MPI_Comm_size(given, &t->size)));
    TRY(mpi_require_usable(t->size));
    if (process_lost_mpi()) return ACEFMM_SUCCESS; /* a team of one can do without */
    TRY(duplicate(t, given));
    TRY(share_node(t, cores));
    return share_message_limit(t);
}

static int default_threads(const core_view *cores) {
    const char *asked = getenv("OMP_NUM_THREADS");
    if (omp_in_parallel()) return 1;
    if (asked && *asked) return omp_get_max_threads();
    const int share = cores_share(cores);
    return MIN(share, omp_get_max_threads());
}

static size_t message_limit(void) {
    const long largest = 1L << 30, smallest = 64;
    const char *text = getenv("ACEFMM_MESSAGE_LIMIT");
    char *end = NULL;
    const long asked = text ? strtol(text, &end, 10) : 0;
    return (size_t)(text && end != text ? MAX(smallest, MIN(asked, largest)) : largest);
}

static acefmm_status assemble(team *t, int comm, int threads) {
    *t = (team){
        .comm = MPI_COMM_NULL, .vote_comm = MPI_COMM_NULL, .size = 1, .ranks_on_node = 1, .threads = 1};
    t->message_limit = message_limit();
    t->patience = usual_patience;
    MPI_Comm given = MPI_COMM_NULL;
    core_view cores = {0};
    if (comm != ACEFMM_COMM_NONE) TRY(find_communicator(comm, &given));
    if (comm != ACEFMM_COMM_NONE || threads <= 0) cores_look("", &cores); /* starting MPI may bind the rank */
    acefmm_status status = comm == ACEFMM_COMM_NONE ? ACEFMM_SUCCESS : join(t, given, &cores);
    if (status != ACEFMM_SUCCESS) {
        if (t->vote_comm != MPI_COMM_NULL) status = team_conclude(t, status);
        team_close(t);
        return status;
    }
    if (!process_lost_workers()) t->threads = threads > 0 ? threads : default_threads(&cores);
    return ACEFMM_SUCCESS;
}

acefmm_status team_open(team *t, int comm, int threads) {
    TRY(assemble(t, comm, threads));
    const acefmm_status status = team_conclude(t, address_space_reserve(&t->threads, threads <= 0));
    if (status != ACEFMM_SUCCESS) team_close(t);
    return status;
}

/* A failure to free can harm no result, and the calls that destroy have no way to share it. */
void team_close(team *t) {
    if (t->comm != MPI_COMM_NULL && !process_lost_mpi() && !mpi_has_ended())
        (void)team_mpi(t, MPI_Comm_free(&t->comm));
    t->comm = t->vote_comm = MPI_COMM_NULL;
}

acefmm_status acefmm_refuse(int comm, acefmm_status status, const char *message) {
    team t;
    TRY(assemble(&t, comm, 1));
    status = team_conclude(
        &t, FAIL(status == ACEFMM_SUCCESS ? ACEFMM_ERROR_ARGUMENT : status, "%s", message ? message : ""));
    team_close(&t);
    return status;
}
