#include "base/host.h"

#include <fenv.h>
#include <omp.h>
#include <stddef.h>

/* Null unless the BLAS in use is OpenBLAS. */
extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int threads) __attribute__((weak));

static _Thread_local fenv_t host_environment;
static _Thread_local int depth;
static int blas_users, host_blas_threads;

static void blas_users_change(int change) {
    if (!openblas_get_num_threads || !openblas_set_num_threads) return;
#pragma omp critical(acefmm_blas_threads)
    {
        if (blas_users == 0) host_blas_threads = openblas_get_num_threads();
        blas_users += change;
        if (host_blas_threads != 1) openblas_set_num_threads(blas_users > 0 ? 1 : host_blas_threads);
    }
}

void blas_use_threads(int threads) {
    if (!openblas_get_num_threads || !openblas_set_num_threads) return;
#pragma omp critical(acefmm_blas_threads)
    if (blas_users > 0 && openblas_get_num_threads() != threads) openblas_set_num_threads(threads);
}

static void hold_environment(void) {
    if (depth++ > 0) return;
    (void)feholdexcept(&host_environment);
    (void)fesetround(FE_TONEAREST);
}

static void restore_environment(void) {
    if (depth > 0 && --depth == 0) (void)fesetenv(&host_environment);
}

/* The calling thread changes its modes after the region: a worker made for the region copies them, and
   LLVM's OpenMP undoes at the end of a region what the caller changed inside it. */
void host_enter(int threads) {
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() > 0) hold_environment();
    hold_environment();
    blas_users_change(+1);
}

void host_leave(int threads) {
    blas_users_change(-1);
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() > 0) restore_environment();
    restore_environment();
}
