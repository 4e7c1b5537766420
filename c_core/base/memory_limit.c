#include "base/memory_limit.h"

#include "base/address_space.h"
#include "base/control_group.h"

#include <unistd.h>

acefmm_status memory_per_rank(team *t, double *bytes) {
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    *bytes = fmin(physical, control_group_limit("", CONTROL_MEMORY).amount) / t->ranks_on_node;
    *bytes = fmin(*bytes, address_space_for_pools());
    return team_reduce(t, REDUCE_MIN, bytes, 1);
}
