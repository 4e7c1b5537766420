#include "base/launcher.h"

#include "base/warning.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Slurm comes last: the others start their own daemons through srun, whose variables the ranks inherit.
   SLURM_NTASKS would not do, since a batch script has it too. */
static const struct {
    const char *name, *size, *size_on_node;
} launchers[] = {{"Open MPI's mpirun", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"},
                 {"MVAPICH's launcher", "MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_LOCAL_SIZE"},
                 {"a PMI launcher (MPICH's or Intel's mpiexec, or srun)", "PMI_SIZE", "MPI_LOCALNRANKS"},
                 {"srun", "SLURM_STEP_NUM_TASKS", NULL}};

/* 0 unless the variable holds a count. */
static int count_in(const char *variable) {
    const char *text = variable ? getenv(variable) : NULL;
    const long count = text ? strtol(text, NULL, 10) : 0;
    return count > 0 && count <= INT32_MAX ? (int)count : 0;
}

/* Slurm lists each node's tasks: "4(x2),3" means 4, 4 and 3. */
static int slurm_size_on_node(void) {
    char *text = getenv("SLURM_STEP_TASKS_PER_NODE");
    for (long node = count_in("SLURM_NODEID"); text; text = strchr(text, ',')) {
        const long tasks = strtol(text + (*text == ','), &text, 10);
        const long nodes = strncmp(text, "(x", 2) == 0 ? strtol(text + 2, NULL, 10) : 1;
        node -= MAX(1, nodes);
        if (node < 0) return (int)MAX(1, MIN(tasks, INT32_MAX));
    }
    return 1;
}

launch launch_read(void) {
    for (size_t i = 0; i < COUNT_OF(launchers); i++) {
        const int size = count_in(launchers[i].size), stated = count_in(launchers[i].size_on_node);
        if (size == 0) continue;
        const int on_node = stated > 0 ? stated : slurm_size_on_node();
        return (launch){launchers[i].name, launchers[i].size, size, MIN(on_node, size)};
    }
    return (launch){.size = 1, .size_on_node = 1};
}

/* It is no error, since each copy may have been given work of its own. */
void launch_check(const team *t, const acefmm_options *options) {
    static atomic_bool has_checked;
    int world_size = 0, length = 0;
    char mpi[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    if (t->comm == MPI_COMM_NULL || t->size > 1 || atomic_exchange(&has_checked, true)) return;
    const launch l = launch_read();
    if (l.size == 1 || MPI_Comm_size(MPI_COMM_WORLD, &world_size) != MPI_SUCCESS || world_size > 1) return;
    if (MPI_Get_library_version(mpi, &length) != MPI_SUCCESS) mpi[0] = '\0';
    warning_print(t, options,
                  "%s started %d processes (%s), but MPI sees only one rank, so each copy does all the work "
                  "alone and writes the same files: use the mpirun of acefmm's own MPI (%.*s), or srun "
                  "--mpi=pmix",
                  l.launcher, l.size, l.variable, (int)strcspn(mpi, ",\n"), mpi);
}
