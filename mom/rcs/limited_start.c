#include "rcs/limited_start.h"

#include <stdbool.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <unistd.h>

static bool is_limited(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/* A variable set here would be lost when the C library starts, hence the exec. If that fails, the command
   goes on as it is. */
void limited_start(int argc, char **argv, char **environment) {
    static char setting[] = "OPENBLAS_NUM_THREADS=1";
    (void)argc;
    if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA)) return;
    size_t count = 0, found = 0;
    while (environment[count]) count++;
    while (found < count && strncmp(environment[found], setting, strlen(setting) - 1) != 0) found++;
    if (found < count && strcmp(environment[found], setting) == 0) return;

    char *changed[count + 2];
    memcpy(changed, environment, count * sizeof *changed);
    changed[count] = changed[count + 1] = NULL;
    changed[found] = setting;
    const char *path = (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr)
    if (path) (void)execve(path, argv, changed);
}
