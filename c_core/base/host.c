#include "base/host.h"

#include "base/blas_threads.h"
#include "base/process.h"

#include <fenv.h>
#include <omp.h>

static _Thread_local fenv_t host_environment;
static _Thread_local int depth;
static _Thread_local int host_levels = -1; /* of nested parallel regions, while none are allowed */

static void hold_thread(void) {
    if (depth++ > 0) return;
    (void)feholdexcept(&host_environment);
    (void)fesetround(FE_TONEAREST);
    blas_hold_thread();
}

static void release_thread(void) {
    if (depth == 0 || --depth > 0) return;
    blas_release_thread();
    (void)fesetenv(&host_environment);
}

/* The calling thread changes its modes after the region: a worker made for the region copies them, and
   LLVM's OpenMP undoes at the end of a region what the caller changed inside it. */
void host_enter(int threads) {
    if (process_lost_workers() && host_levels < 0) {
        host_levels = omp_get_max_active_levels();
        omp_set_max_active_levels(0);
    }
    if (threads > 1) process_note_workers();
    blas_hold_process();
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() > 0) hold_thread();
    hold_thread();
}

void host_leave(int threads) {
    blas_release_process();
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() > 0) release_thread();
    release_thread();
    if (depth > 0 || host_levels < 0) return;
    omp_set_max_active_levels(host_levels);
    host_levels = -1;
}

bool host_is_inside(void) {
    return depth > 0;
}
