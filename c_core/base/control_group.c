#include "base/control_group.h"

#include "base/numbers.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The number in place 0 or 1 of a file's first line. Infinite if there is none, or if it is "max" or -1. */
static double number_in(const char *folder, const char *name, int place) {
    char path[2 * PATH_MAX], text[64] = "", *rest = text;
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file) return INFINITY;
    if (!fgets(text, sizeof text, file)) text[0] = '\0';
    (void)fclose(file);
    long long number = 0;
    for (int i = 0; i <= place; i++) number = strtoll(rest, &rest, 10);
    return number > 0 ? (double)number : INFINITY;
}

static double amount_in(const char *folder, control_resource resource, bool is_unified) {
    if (resource == CONTROL_MEMORY)
        return number_in(folder, is_unified ? "memory.max" : "memory.limit_in_bytes", 0);
    const double quota = number_in(folder, is_unified ? "cpu.max" : "cpu.cfs_quota_us", 0);
    if (isinf(quota)) return INFINITY;
    const double period = number_in(folder, is_unified ? "cpu.max" : "cpu.cfs_period_us", is_unified);
    return isinf(period) ? INFINITY : quota / period;
}

/* Batch systems set the limit on an ancestor of the process's own group, and a container may see its own
   group at the mount point, so every folder from `group` up counts. Of equal limits the highest is shared by
   most processes. Shortens `group`. */
static void tighten(const char *mount, char *group, control_resource resource, bool is_unified,
                    control_limit *limit) {
    for (;;) {
        char folder[PATH_MAX];
        struct stat entry;
        const bool fits = snprintf(folder, sizeof folder, "%s%s", mount, group) < (int)sizeof folder;
        const double amount = fits ? amount_in(folder, resource, is_unified) : INFINITY;
        if (isfinite(amount) && amount <= limit->amount && stat(folder, &entry) == 0)
            *limit = (control_limit){amount, entry.st_ino};
        char *slash = strrchr(group, '/');
        if (!slash) return;
        *slash = '\0';
    }
}

static bool lists(char *controllers, const char *wanted) {
    while (controllers)
        if (strcmp(strsep(&controllers, ","), wanted) == 0) return true;
    return false;
}

control_limit control_group_limit(const char *root, control_resource resource) {
    const char *const controller = resource == CONTROL_MEMORY ? "memory" : "cpu";
    control_limit limit = {INFINITY, 0};
    char line[PATH_MAX], path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/proc/self/cgroup", root);
    FILE *file = fopen(path, "re");
    if (!file) return limit;
    /* A line is "number:controllers:group". Version 2, the unified hierarchy, names no controllers. */
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *group = line;
        (void)strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        if (!group) continue;
        const bool is_unified = *controllers == '\0';
        if (!is_unified && !lists(controllers, controller)) continue;
        (void)snprintf(path, sizeof path, "%s/sys/fs/cgroup/%s", root, is_unified ? "" : controller);
        tighten(path, group, resource, is_unified, &limit);
    }
    (void)fclose(file);
    return limit;
}
