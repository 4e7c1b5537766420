/* The limits of control groups, read from mock copies of /proc and /sys. */
#include "base/control_group.h"
#include "base/cores.h"
#include "support/check.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static char root[] = "control_groups.XXXXXX";

static void put(const char *name, const char *text) {
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(path, S_IRWXU);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static control_limit limit_for(const char *membership, control_resource resource) {
    put("proc/self/cgroup", membership);
    return control_group_limit(root, resource);
}

static void test_version_2(void) {
    put("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
    put("sys/fs/cgroup/job/memory.max", "8000000000\n");
    put("sys/fs/cgroup/job/a/cpu.max", "max 100000\n");
    put("sys/fs/cgroup/job/a/memory.max", "max\n");
    put("sys/fs/cgroup/job/b:1/cpu.max", "25000 50000\n");
    put("sys/fs/cgroup/job/c/cpu.max", "125000 50000\n");
    const control_limit a = limit_for("0::/job/a\n", CONTROL_CORES);
    const control_limit b = limit_for("0::/job/b:1\n", CONTROL_CORES);
    const control_limit c = limit_for("0::/job/c", CONTROL_CORES);
    CHECK(a.amount == 2.5 && b.amount == 0.5 && c.amount == 2.5);
    CHECK(a.group != 0 && a.group == c.group && a.group != b.group);
    core_view view;
    cores_look(root, &view);
    CHECK(view.quota == 2.5 && cores_share(&view) <= 2);
    CHECK(limit_for("0::/job/a\n", CONTROL_MEMORY).amount == 8e9);
    CHECK(limit_for("0::/\n", CONTROL_CORES).amount == INFINITY);
    CHECK(limit_for("\nnonsense\n1:cpu\n", CONTROL_CORES).group == 0);
}

/* As in a container, whose own group is mounted in the place of the root. */
static void test_version_1(void) {
    const char *const membership = "5:cpuset:/other\n4:memory:/box/1\n3:cpuacct,cpu:/box/1\n0::/\n";
    put("sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1000\n");
    put("sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "100000\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    CHECK(limit_for(membership, CONTROL_CORES).amount == INFINITY);
    put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "300000\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "1000000\n");
    CHECK(limit_for(membership, CONTROL_CORES).amount == 3);
    CHECK(limit_for(membership, CONTROL_MEMORY).amount == 1e6);
}

static int remove_entry(const char *path, const struct stat *entry, int kind, struct FTW *place) {
    (void)entry;
    (void)kind;
    (void)place;
    return remove(path);
}

int main(void) {
    CHECK(mkdtemp(root) != NULL);
    CHECK(control_group_limit(root, CONTROL_MEMORY).amount == INFINITY);
    test_version_2();
    test_version_1();
    CHECK(nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0);
    return check_exit_status();
}
