#include "base/address_space.h"

#include "base/numbers.h"
#include "base/pool.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* Null unless the BLAS in use is OpenBLAS. A buffer that is freed stays mapped, for the next caller. */
extern void *blas_memory_alloc(int kind) __attribute__((weak));
extern void blas_memory_free(void *buffer) __attribute__((weak));

/* OpenBLAS's BUFFER_SIZE on x86-64, and its padding; other processors have smaller ones, but over 4 MB. */
static const double buffer_bytes = 129 << 20, least_buffer_bytes = 4e6;

/* glibc gives a thread a stack of the size of `ulimit -s`, or this if that is unlimited. */
static const double unlimited_stack_bytes = 32 << 20;

/* What pools leave to MPI, FFTW and the stack, which end the process if they are refused. Chosen. */
enum { SPARE_BYTES = 16 << 20 };

/* Open MPI 4.1 maps about 130 MB as it starts. To check this margin, run tests/rcs/address_space.sh. */
static const double mpi_bytes = 200e6;

/* Threads that nobody asked for may take this share of the room. Chosen. */
static const double threads_share = 0.25;

/* Buffers that are mapped for the library's own threads, and for those that OpenBLAS starts at its request.
 */
static int own_buffers, lent_buffers;

static double limit_of(int resource) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return INFINITY;
    return (double)limit.rlim_cur;
}

/* What may still be mapped. */
static double room(void) {
    enum { ALL_PAGES = 0, DATA_PAGES = 5, FIELDS }; /* of /proc/self/statm */
    const double space = limit_of(RLIMIT_AS), data = limit_of(RLIMIT_DATA);
    if (isinf(space) && isinf(data)) return INFINITY;
    char text[256] = "", *at = text;
    FILE *file = fopen("/proc/self/statm", "re");
    if (file && !fgets(text, sizeof text, file)) text[0] = '\0';
    if (file) (void)fclose(file);
    double mapped[FIELDS];
    for (int f = 0; f < FIELDS; f++)
        mapped[f] = (double)strtoull(at, &at, 10) * (double)sysconf(_SC_PAGESIZE);
    return fmax(0, fmin(space - mapped[ALL_PAGES], data - mapped[DATA_PAGES]));
}

double address_space_for_pools(void) {
    return fmax(0, room() - SPARE_BYTES) + (double)memory_in_use();
}

static acefmm_status require(double bytes, const char *purpose) {
    const double left = room();
    if (bytes + SPARE_BYTES <= left) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_MEMORY,
                "out of address space: %s about %.0f MB, and the limit leaves %.0f MB: raise ulimit -v and "
                "-d, or use fewer threads and set OPENBLAS_NUM_THREADS=1",
                purpose, 1e-6 * (bytes + SPARE_BYTES), 1e-6 * left);
}

acefmm_status address_space_check_for_mpi(void) {
    return require(mpi_bytes, "starting MPI takes");
}

static double thread_bytes(void) {
    const double stack = limit_of(RLIMIT_STACK);
    return (isinf(stack) ? unlimited_stack_bytes : stack) + (blas_memory_alloc ? buffer_bytes : 0);
}

/* OpenBLAS maps a buffer only when all others are taken, so they are held until `count` are new. Old ones do
   not count: a fork ends OpenBLAS's own threads, which later come back for theirs. */
static void map_buffers(int count, int most_held) {
    if (count == 0 || most_held == 0 || !blas_memory_alloc || !blas_memory_free) return;
    const double before = room();
    void *buffer = blas_memory_alloc(0);
    map_buffers(count - (room() < before - least_buffer_bytes), most_held - 1);
    if (buffer) blas_memory_free(buffer);
}

static acefmm_status add_buffers(int count) {
    if (count <= 0) return ACEFMM_SUCCESS;
    TRY(require(count * thread_bytes(), "the threads and their work space in BLAS take"));
    map_buffers(count, count + own_buffers + lent_buffers + (int)sysconf(_SC_NPROCESSORS_CONF));
    return ACEFMM_SUCCESS;
}

acefmm_status address_space_reserve(int *threads, bool may_lower) {
    const double left = room();
    memory_keep_spare(isinf(left) ? 0 : SPARE_BYTES);
    if (isinf(left)) return ACEFMM_SUCCESS;
    acefmm_status status = ACEFMM_SUCCESS;
#pragma omp critical(acefmm_blas_buffers)
    {
        const double fitting = fmax(threads_share * left / thread_bytes(), MAX(own_buffers, 1));
        if (may_lower) *threads = (int)fmin(*threads, fitting);
        const int callers = *threads * omp_get_num_threads();
        status = add_buffers(callers - own_buffers);
        if (status == ACEFMM_SUCCESS) own_buffers = MAX(own_buffers, callers);
    }
    return status;
}

/* Each thread that OpenBLAS starts keeps a buffer for good. */
int address_space_blas_threads(int wanted) {
    const double left = room();
    if (isinf(left)) return wanted;
    int given = 1;
#pragma omp critical(acefmm_blas_buffers)
    {
        const int more = wanted - 1 - lent_buffers;
        if (more * thread_bytes() <= threads_share * left && add_buffers(more) == ACEFMM_SUCCESS) {
            lent_buffers = MAX(lent_buffers, wanted - 1);
            given = wanted;
        }
    }
    return given;
}
