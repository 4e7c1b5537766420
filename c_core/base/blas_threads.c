#include "base/blas_threads.h"

#include "base/host.h"
#include "base/numbers.h"
#include "base/process.h"

#include <omp.h>

/* Each is null unless that BLAS is in use. BLIS is built with integers of 4 or 8 bytes; these declarations
   serve for both. */
extern int openblas_get_parallel(void) __attribute__((weak));
extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int threads) __attribute__((weak));
extern int MKL_Set_Num_Threads_Local(int threads) __attribute__((weak)); /* returns the former count */
extern int bli_thread_get_num_threads(void) __attribute__((weak));
extern void bli_thread_set_num_threads(int64_t threads) __attribute__((weak));
extern int bli_thread_get_jc_nt(void) __attribute__((weak)), bli_thread_get_pc_nt(void) __attribute__((weak)),
    bli_thread_get_ic_nt(void) __attribute__((weak)), bli_thread_get_jr_nt(void) __attribute__((weak)),
    bli_thread_get_ir_nt(void) __attribute__((weak));
extern void bli_thread_set_ways(int64_t jc, int64_t pc, int64_t ic, int64_t jr, int64_t ir)
    __attribute__((weak));

/* BLIS takes either a count or "ways", the threads for each of its five loops. It has -1 for what is unset.
 */
enum { BLIS_LOOPS = 5, BLIS_UNSET = -1 };

/* The host's settings. Those of the process change only in the critical section. */
static struct {
    int holds, openblas, blis, blis_ways[BLIS_LOOPS];
    bool has_ways;
} process;
static _Thread_local struct { int openmp, mkl; } thread;

/* This build obeys the calling thread's OpenMP count, and openblas_set_num_threads would change that. */
static bool openblas_follows_openmp(void) {
    enum { OPENBLAS_OPENMP = 2 };
    return openblas_get_parallel && openblas_get_parallel() == OPENBLAS_OPENMP;
}

static bool openblas_has_pool(void) {
    return openblas_get_num_threads && openblas_set_num_threads && !openblas_follows_openmp();
}

static bool has_blis(void) {
    return bli_thread_get_num_threads && bli_thread_set_num_threads;
}

static void openblas_set(int threads) {
    if (openblas_has_pool() && openblas_get_num_threads() != threads) openblas_set_num_threads(threads);
}

static void blis_save(void) {
    int (*const ways[BLIS_LOOPS])(void) = {bli_thread_get_jc_nt, bli_thread_get_pc_nt, bli_thread_get_ic_nt,
                                           bli_thread_get_jr_nt, bli_thread_get_ir_nt};
    process.blis = bli_thread_get_num_threads();
    process.has_ways = false;
    for (int i = 0; i < BLIS_LOOPS; i++) {
        process.blis_ways[i] = ways[i] && bli_thread_set_ways ? ways[i]() : BLIS_UNSET;
        process.has_ways = process.has_ways || process.blis_ways[i] > 1;
    }
}

static void blis_set(int threads) {
    if (process.has_ways) bli_thread_set_ways(BLIS_UNSET, BLIS_UNSET, BLIS_UNSET, BLIS_UNSET, BLIS_UNSET);
    bli_thread_set_num_threads(threads);
}

static void blis_restore(void) {
    const int *ways = process.blis_ways;
    bli_thread_set_num_threads(process.blis);
    if (process.has_ways) bli_thread_set_ways(ways[0], ways[1], ways[2], ways[3], ways[4]);
}

void blas_hold_process(void) {
#pragma omp critical(acefmm_blas_threads)
    {
        if (process.holds == 0 && openblas_has_pool()) process.openblas = openblas_get_num_threads();
        if (process.holds == 0 && has_blis()) blis_save();
        process.holds++;
        openblas_set(1);
    }
}

void blas_release_process(void) {
#pragma omp critical(acefmm_blas_threads)
    openblas_set(--process.holds > 0 ? 1 : process.openblas);
}

/* Some releases of BLIS keep their settings for the process and some for each thread, so every thread sets
   them. */
void blas_hold_thread(void) {
    if (openblas_follows_openmp()) {
        thread.openmp = omp_get_max_threads();
        omp_set_num_threads(1);
    }
    if (MKL_Set_Num_Threads_Local) thread.mkl = MKL_Set_Num_Threads_Local(1);
    if (!has_blis()) return;
#pragma omp critical(acefmm_blas_threads)
    blis_set(1);
}

void blas_release_thread(void) {
    if (openblas_follows_openmp()) omp_set_num_threads(thread.openmp);
    if (MKL_Set_Num_Threads_Local) (void)MKL_Set_Num_Threads_Local(thread.mkl);
    if (!has_blis()) return;
#pragma omp critical(acefmm_blas_threads)
    if (process.holds == 0) blis_restore();
}

void blas_use_threads(int threads) {
    if (!host_is_inside() || process_lost_workers()) return;
    if (openblas_follows_openmp()) omp_set_num_threads(threads);
    if (MKL_Set_Num_Threads_Local) (void)MKL_Set_Num_Threads_Local(threads);
#pragma omp critical(acefmm_blas_threads)
    {
        openblas_set(threads);
        if (has_blis()) blis_set(threads);
    }
}
