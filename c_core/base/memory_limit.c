#include "base/memory_limit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Of a line of /proc/self/cgroup, which is mostly a path. */
enum { LINE_BYTES = 1024 };

/* The number that a file starts with, or infinity. */
static double limit_in(const char *root, const char *group, const char *name) {
    char path[2 * LINE_BYTES], text[32] = "";
    (void)snprintf(path, sizeof path, "%s%s/%s", root, group, name);
    FILE *file = fopen(path, "r");
    if (!file) return INFINITY;
    const double limit = fgets(text, sizeof text, file) ? (double)strtoull(text, NULL, 10) : 0;
    (void)fclose(file);
    return limit > 0 ? limit : INFINITY;
}

/* Batch systems set the limit on an ancestor of the process's own group. Shortens `group`. */
static double limit_above(const char *root, char *group, const char *name) {
    double limit = limit_in(root, group, name);
    for (char *slash = strrchr(group, '/'); slash; slash = strrchr(group, '/')) {
        *slash = '\0';
        limit = fmin(limit, limit_in(root, group, name));
    }
    return limit;
}

static double control_group_limit(void) {
    FILE *file = fopen("/proc/self/cgroup", "r");
    if (!file) return INFINITY;
    const char *const unified = "0::", *const older = ":memory:";
    double limit = INFINITY;
    char line[LINE_BYTES];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *found = strstr(line, older);
        if (found)
            limit = fmin(
                limit, limit_above("/sys/fs/cgroup/memory", found + strlen(older), "memory.limit_in_bytes"));
        else if (strncmp(line, unified, strlen(unified)) == 0)
            limit = fmin(limit, limit_above("/sys/fs/cgroup", line + strlen(unified), "memory.max"));
    }
    (void)fclose(file);
    return limit;
}

acefmm_status memory_per_rank(team *t, double *bytes) {
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    *bytes = fmin(physical, control_group_limit()) / t->ranks_on_node;
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
        *bytes = fmin(*bytes, (double)space.rlim_cur);
    return team_reduce(t, REDUCE_MIN, bytes, 1);
}
