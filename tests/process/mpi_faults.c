/* Under MPI_ERRORS_RETURN, a failure of any call of MPI is an error on every rank. The failures are made
   here, through MPI's profiling interface. */
#include "process/line.h"

#include <stdlib.h>
#include <string.h>

static struct {
    const char *name; /* of the function that is to fail */
    int spared, times;
    bool struck;
} fault;

static bool strikes(const char *name) {
    if (fault.times == 0 || strcmp(name, fault.name) != 0 || fault.spared-- > 0) return false;
    fault.times--;
    return fault.struck = true;
}

/* The call does nothing, or does its work and still fails. */
#define REFUSES(name, ...) return strikes(#name) ? MPI_ERR_INTERN : PMPI_##name(__VA_ARGS__)
#define SPOILS(name, ...)                                                                                    \
    return PMPI_##name(__VA_ARGS__) != MPI_SUCCESS || strikes(#name) ? MPI_ERR_INTERN : MPI_SUCCESS

int MPI_Isend(const void *data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
              MPI_Request *request) {
    REFUSES(Isend, data, count, type, rank, tag, comm, request);
}

int MPI_Irecv(void *data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
              MPI_Request *request) {
    REFUSES(Irecv, data, count, type, rank, tag, comm, request);
}

int MPI_Waitall(int count, MPI_Request requests[], MPI_Status *statuses) {
    REFUSES(Waitall, count, requests, statuses);
}

int MPI_Iallreduce(const void *in, void *out, int count, MPI_Datatype type, MPI_Op how, MPI_Comm comm,
                   MPI_Request *request) {
    REFUSES(Iallreduce, in, out, count, type, how, comm, request);
}

int MPI_Allreduce(const void *in, void *out, int count, MPI_Datatype type, MPI_Op how, MPI_Comm comm) {
    SPOILS(Allreduce, in, out, count, type, how, comm);
}

int MPI_Bcast(void *data, int count, MPI_Datatype type, int root, MPI_Comm comm) {
    SPOILS(Bcast, data, count, type, root, comm);
}

int MPI_Allgather(const void *in, int sent, MPI_Datatype in_type, void *out, int received,
                  MPI_Datatype out_type, MPI_Comm comm) {
    SPOILS(Allgather, in, sent, in_type, out, received, out_type, comm);
}

int MPI_Alltoall(const void *in, int sent, MPI_Datatype in_type, void *out, int received,
                 MPI_Datatype out_type, MPI_Comm comm) {
    SPOILS(Alltoall, in, sent, in_type, out, received, out_type, comm);
}

static void arm(const char *name, int spared, int times) {
    fault.name = name;
    fault.spared = spared;
    fault.times = times;
    fault.struck = false;
}

static void test_in_set_up(const char *name, int rank) {
    for (int spared = 0; spared < 2; spared++) {
        arm(name, spared, rank == 1);
        CHECK_FAILS(line_once(ACEFMM_COMM_WORLD, 1), ACEFMM_ERROR_LIBRARY, "MPI failed on rank 1");
        CHECK(fault.struck == (rank == 1));
    }
}

/* A lost message could be taken for a later one, so the sum stays out of use. */
static void test_in_product(const char *name, int rank) {
    line l;
    REQUIRE(line_create(&l, NULL, ACEFMM_COMM_WORLD, 1));
    arm(name, 2, rank == 2);
    for (int call = 0; call < 2; call++)
        CHECK_FAILS(line_apply(&l), ACEFMM_ERROR_LIBRARY, "MPI failed on rank 2");
    acefmm_sum_destroy(&l.sum);
}

/* As ScaLAPACK makes it: on a communicator made from the team's, with the code unread. */
static void test_unread_code(void) {
    team t;
    MPI_Comm grid = MPI_COMM_NULL;
    REQUIRE(team_open(&t, ACEFMM_COMM_WORLD, 1));
    MPI_Comm_dup(t.comm, &grid);
    if (t.rank == 1) MPI_Send(&t.rank, 1, MPI_INT, t.size, 0, grid);
    MPI_Comm_free(&grid);
    CHECK_FAILS(team_conclude(&t, ACEFMM_SUCCESS), ACEFMM_ERROR_LIBRARY, "MPI failed on rank 1");
    team_close(&t);
}

/* No message can be sent, and then the other ranks never come to vote. */
static void test_lasting_failure(void) {
    SCRATCH(scratch);
    team t;
    parcel got = {0};
    REQUIRE(team_open(&t, ACEFMM_COMM_WORLD, 1));
    t.patience = 0.05;
    const int next = (t.rank + 1) % t.size;
    arm("Isend", 0, INT32_MAX);
    const acefmm_status status = team_deliver(&t, &scratch, &next, &next, 1, sizeof next, &got);
    arm("", 0, 0);
    CHECK_FAILS(status, ACEFMM_ERROR_LIBRARY, "MPI failed");
    if (t.rank == 0) CHECK_FAILS(team_conclude(&t, status), ACEFMM_ERROR_LIBRARY, "MPI failed on rank 0");
    MPI_Barrier(MPI_COMM_WORLD);
    team_close(&t);
}

static void test_message_limits(int rank) {
    const char *const limits[] = {"1000", "72", "many"};
    team t;
    CHECK(setenv("ACEFMM_MESSAGE_LIMIT", limits[rank % 3], 1) == 0);
    REQUIRE(team_open(&t, ACEFMM_COMM_WORLD, 1));
    CHECK(t.message_limit == (t.size == 1 ? 1000 : 72));
    team_close(&t);
    REQUIRE(line_once(ACEFMM_COMM_WORLD, 1));
    CHECK(unsetenv("ACEFMM_MESSAGE_LIMIT") == 0);
}

int main(int argc, char **argv) {
    const char *const names[] = {"Isend",     "Irecv", "Waitall",   "Iallreduce",
                                 "Allreduce", "Bcast", "Allgather", "Alltoall"};
    enum { OF_PRODUCTS = 3 };
    int rank = 0, size = 0, support = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &support);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    arm("Allreduce", 0, size == 1);
    if (size == 1) CHECK_FAILS(line_once(ACEFMM_COMM_WORLD, 1), ACEFMM_ERROR_LIBRARY, "MPI failed on rank 0");
    for (size_t i = 0; size > 2 && i < COUNT_OF(names); i++) {
        test_in_set_up(names[i], rank);
        if (i < OF_PRODUCTS) test_in_product(names[i], rank);
    }
    if (size > 1) test_unread_code();
    test_message_limits(rank);
    if (size > 1) test_lasting_failure();
    CHECK(memory_in_use() == 0);
    MPI_Finalize();
    return check_exit_status();
}
