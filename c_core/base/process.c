#include "base/process.h"

#include "base/numbers.h"

#include <dlfcn.h>
#include <mpi.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/stat.h>

static atomic_bool made_workers, stays_loaded;
static _Thread_local bool forks_with_workers, forks_with_mpi;
static bool lost_workers, lost_mpi;

/* Those that are known not to be OpenMP's: the main one, and the pool that OpenBLAS starts as it is loaded
   and ends at a fork. */
static atomic_int other_threads;

static int thread_count(void) {
    struct stat tasks;
    return stat("/proc/self/task", &tasks) == 0 ? (int)tasks.st_nlink - 2 : 0;
}

/* OpenMP cannot be asked whether the host has made workers, so any new thread counts as one. */
static void before_fork(void) {
    int started = 0;
    forks_with_mpi = MPI_Initialized(&started) != MPI_SUCCESS || started;
    forks_with_workers = made_workers || thread_count() > other_threads;
}

static void in_parent(void) {
    const int threads = thread_count();
    other_threads = MIN(other_threads, threads);
}

static void in_child(void) {
    lost_mpi = forks_with_mpi;
    lost_workers = lost_workers || forks_with_workers;
    other_threads = 1;
}

__attribute__((constructor)) static void watch_forks(void) {
    other_threads = thread_count();
    (void)pthread_atfork(before_fork, in_parent, in_child);
}

bool process_lost_mpi(void) {
    return lost_mpi;
}

bool process_lost_workers(void) {
    return lost_workers;
}

void process_note_workers(void) {
    if (!made_workers) made_workers = true;
    process_stay_loaded();
}

/* A linker flag would not reach a host's plug-in that holds the static library. */
void process_stay_loaded(void) {
    Dl_info self;
    if (stays_loaded || atomic_exchange(&stays_loaded, true) || !dladdr(&stays_loaded, &self)) return;
    if (!dlopen(self.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE))
        (void)dlerror(); /* this is the program itself */
}
