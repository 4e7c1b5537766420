/* unload LIBRARY: a host may unload the library after it has started MPI, or threads, and still exit. Each
   case has a process of its own. */
#include "acefmm/sum.h"

#include <dlfcn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define FIND(library, name)                                                                                  \
    __typeof__(name) *name##_found = NULL;                                                                   \
    *(void **)&name##_found = dlsym(library, #name)

static bool sums_and_unloads(const char *path, int comm) {
    void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    if (!library) return false;
    FIND(library, acefmm_sum_create);
    FIND(library, acefmm_sum_destroy);
    const acefmm_kernel kernel = acefmm_laplace();
    const double points[] = {0, 0, 0, 1, 0, 0};
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    options.threads = comm == ACEFMM_COMM_NONE ? 2 : 1;
    acefmm_sum *sum = NULL;
    if (acefmm_sum_create_found(&sum, &kernel, 2, points, 0, NULL, &options, comm) != ACEFMM_SUCCESS)
        return false;
    acefmm_sum_destroy_found(&sum);
    /* Idle workers crash only if they wake, so also see that their code is still there. */
    return dlclose(library) == 0 && dlopen(path, RTLD_NOW | RTLD_NOLOAD) != NULL;
}

int main(int argc, char **argv) {
    int status = -1;
    if (argc != 2) return EXIT_FAILURE;
    const pid_t child = fork();
    if (!sums_and_unloads(argv[1], child == 0 ? ACEFMM_COMM_NONE : ACEFMM_COMM_WORLD)) return EXIT_FAILURE;
    return child == 0 || (waitpid(child, &status, 0) == child && status == 0) ? EXIT_SUCCESS : EXIT_FAILURE;
}
