#include "base/cores.h"

#include "base/control_group.h"
#include "base/launcher.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* OMP_PLACES and OMP_PROC_BIND tie the calling thread to one place, and its workers to the others. The set is
   empty on a machine with more cores than it can hold. */
static void own_cores(cpu_set_t *cores) {
    if (sched_getaffinity(0, sizeof *cores, cores) != 0) CPU_ZERO(cores);
    for (int place = 0; CPU_COUNT(cores) > 0 && place < omp_get_num_places(); place++) {
        int numbers[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE) continue;
        omp_get_place_proc_ids(place, numbers);
        for (int i = 0; i < count; i++) CPU_SET(numbers[i], cores);
    }
}

/* Launchers begin a process group for what they start, and a script that wraps the program stays in it. So
   the launcher is the parent of the group's leader. Returns 0, meaning this process, if that is not known. */
static pid_t launcher_process(void) {
    char text[256];
    (void)snprintf(text, sizeof text, "/proc/%d/stat", (int)getpgrp());
    FILE *file = fopen(text, "re");
    if (!file) return 0;
    const char *name_end = fgets(text, sizeof text, file) ? strrchr(text, ')') : NULL;
    (void)fclose(file);
    const size_t to_parent = strlen(") S ");
    return name_end && strlen(name_end) > to_parent ? (pid_t)strtol(name_end + to_parent, NULL, 10) : 0;
}

/* Unless the launcher's cores include this rank's, they say nothing of where the other ranks are. */
static int launcher_cores(const cpu_set_t *own) {
    const pid_t launcher = launcher_process();
    cpu_set_t cores, common;
    if (launcher > 0 && sched_getaffinity(launcher, sizeof cores, &cores) == 0) {
        CPU_AND(&common, &cores, own);
        if (CPU_EQUAL(&common, own)) return CPU_COUNT(&cores);
    }
    return (int)sysconf(_SC_NPROCESSORS_ONLN);
}

void cores_look(const char *root, core_view *view) {
    const control_limit quota = control_group_limit(root, CONTROL_CORES);
    cpu_set_t cores;
    own_cores(&cores);
    *view = (core_view){.team_ranks = 1, .quota = quota.amount, .launched_ranks = launch_read().size_on_node};
    if (view->launched_ranks > 1 || CPU_COUNT(&cores) == 0) view->launcher_cores = launcher_cores(&cores);
    for (int core = 0; core < CPU_SETSIZE; core++) view->own[core] = CPU_ISSET(core, &cores) != 0;
    view->own[CPU_SETSIZE + quota.group % QUOTA_CLAIMS] = 1;
    memcpy(view->all, view->own, sizeof view->all);
}

int cores_share(const core_view *view) {
    const double rounding = 1e-9; /* so that six thirds are two */
    const int outsiders = MAX(0, view->launched_ranks - view->team_ranks);
    double cores = 0, quota = INFINITY;
    for (int i = 0; i < CPU_SETSIZE; i++)
        if (view->own[i]) cores += 1.0 / view->all[i];
    for (int i = CPU_SETSIZE; i < CORE_CLAIMS; i++)
        if (view->own[i]) quota = view->quota / (view->all[i] + outsiders);
    /* Where claims are not known, all ranks are taken to be spread evenly. */
    const double even = (double)view->launcher_cores / (view->team_ranks + outsiders);
    if (cores == 0 || (outsiders > 0 && even < cores)) cores = even;
    return (int)fmax(1, fmin(cores, quota) + rounding);
}
