#include "base/host.h"

#include <fenv.h>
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

void host_enter(int threads) {
#pragma omp parallel num_threads(threads)
    {
        /* A worker made for this region copies the modes of its maker, which must not have changed yet. */
#pragma omp barrier
        if (depth++ == 0) {
            (void)feholdexcept(&host_environment);
            (void)fesetround(FE_TONEAREST);
        }
    }
    blas_users_change(+1);
}

void host_leave(int threads) {
    blas_users_change(-1);
#pragma omp parallel num_threads(threads)
    if (depth > 0 && --depth == 0) (void)fesetenv(&host_environment);
}
