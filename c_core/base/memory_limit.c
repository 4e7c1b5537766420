#include "base/memory_limit.h"

#include "base/control_group.h"

#include <sys/resource.h>
#include <unistd.h>

acefmm_status memory_per_rank(team *t, double *bytes) {
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    *bytes = fmin(physical, control_group_limit("", CONTROL_MEMORY).amount) / t->ranks_on_node;
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
        *bytes = fmin(*bytes, (double)space.rlim_cur);
    return team_reduce(t, REDUCE_MIN, bytes, 1);
}
