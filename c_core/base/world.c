#include "base/world.h"
#include "base/address_space.h"

#include "base/host.h"
#include "base/process.h"
#include "base/roll_call.h"
#include "base/warning.h"

#include <fenv.h>
#include <stdlib.h>

static farewell *farewells;
static bool owes_last_vote; /* this copy of the library has made the roll call */
static int world_rank, world_size;

acefmm_status farewell_say(farewell *f) {
    farewell **link = &farewells;
#pragma omp critical(acefmm_farewells)
    {
        while (*link && *link != f) link = &(*link)->next;
        if (*link)
            *link = f->next;
        else
            link = NULL;
    }
    return link && !process_lost_mpi() ? f->say(f->context) : ACEFMM_SUCCESS;
}

/* Waits until the other ranks leave too, which may be hours later, or check for this one in a call. */
static bool all_ranks_leave(void) {
    while (farewells) (void)farewell_say(farewells);
    if (!owes_last_vote) return true;
    owes_last_vote = false;
    roll_call call = roll_call_find();
    if (call.comm == MPI_COMM_NULL) return true;
    vote v = {.failed = NOBODY, .leaving = world_rank, .staying = NOBODY, .broken = INT64_MAX};
    if (call.lost != NOBODY || vote_take_idly(call.comm, &v, INFINITY) != MPI_SUCCESS) return false;
    if (v.staying == NOBODY) return true;
    call.lost = (int)v.leaving;
    (void)roll_call_record(call);
    if (call.lost == world_rank)
        warning_print(&(team){.rank = 0}, &(acefmm_options)ACEFMM_OPTIONS_INIT,
                      "rank %d has ended while rank %d waits for it in a call, so the job cannot go on",
                      world_rank, (int)v.staying);
    return false;
}

/* MPI calls this when the attribute is deleted, which MPI_Finalize does before all else. */
static int before_finalize(MPI_Comm self, int key, void *value, void *unused) {
    (void)self;
    (void)key;
    (void)value;
    (void)unused;
    (void)all_ranks_leave();
    return MPI_SUCCESS;
}

static bool watch_finalize(void) {
    static bool is_watching;
    int key = MPI_KEYVAL_INVALID;
    process_stay_loaded();
#pragma omp critical(acefmm_farewells)
    if (!is_watching)
        is_watching =
            MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, before_finalize, &key, NULL) == MPI_SUCCESS &&
            MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL) == MPI_SUCCESS;
    return is_watching;
}

acefmm_status farewell_add(farewell *f) {
    if (!watch_finalize()) return FAIL(ACEFMM_ERROR_LIBRARY, "MPI could not set an attribute");
#pragma omp critical(acefmm_farewells)
    {
        f->next = farewells;
        farewells = f;
    }
    return ACEFMM_SUCCESS;
}

/* MPI_Finalize waits for all ranks. So a rank skips it if it stops with an error, or within a product, or
   while others need it. Its files are then flushed as usual, and the launcher ends the job. */
static void at_exit(int exit_status, void *unused) {
    (void)unused;
    if (exit_status != 0 || process_lost_mpi() || mpi_has_ended()) return;
    if (world_size > 1 && host_is_inside()) return;
    if (all_ranks_leave()) (void)MPI_Finalize();
}

#ifndef __GLIBC__
static void at_any_exit(void) {
    at_exit(0, NULL);
}
#define on_exit(function, argument) atexit(at_any_exit)
#endif

static bool start(void) {
    fenv_t host_environment; /* Open MPI's start-up raises exceptions that a host may trap */
    int support = 0;
    if (address_space_check_for_mpi() != ACEFMM_SUCCESS) return false;
    process_stay_loaded();
    (void)feholdexcept(&host_environment);
    const int code = MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &support);
    (void)fesetenv(&host_environment);
    if (code != MPI_SUCCESS || on_exit(at_exit, NULL) != 0 ||
        MPI_Comm_rank(MPI_COMM_WORLD, &world_rank) != MPI_SUCCESS ||
        MPI_Comm_size(MPI_COMM_WORLD, &world_size) != MPI_SUCCESS)
        return false;
    if (world_size == 1) return true;
    roll_call call = {MPI_COMM_NULL, NOBODY};
    owes_last_vote = MPI_Comm_dup(MPI_COMM_WORLD, &call.comm) == MPI_SUCCESS &&
                     roll_call_record(call) == MPI_SUCCESS && watch_finalize();
    return owes_last_vote;
}

int acefmm_rank(void) {
    int started = 0, rank = 0;
    if (mpi_has_ended() || MPI_Initialized(&started) != MPI_SUCCESS || (!started && !start())) return 0;
    return MPI_Comm_rank(MPI_COMM_WORLD, &rank) == MPI_SUCCESS ? rank : 0;
}
