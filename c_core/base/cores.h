/* How many cores are a process's fair share of those that it may use. */
#ifndef BASE_CORES_H
#define BASE_CORES_H

#include <sched.h>
#include <stdint.h>

/* A process claims each core that it may run on, and its control group's quota of processor time. Groups are
   hashed to a prime number of places; two that collide only get fewer threads. */
enum { QUOTA_CLAIMS = 509, CORE_CLAIMS = CPU_SETSIZE + QUOTA_CLAIMS };

typedef struct core_view {
    uint16_t own[CORE_CLAIMS]; /* 0 or 1 */
    uint16_t all[CORE_CLAIMS]; /* the sum of those of the team's ranks on this node */
    int team_ranks;            /* their number */
    double quota;              /* in cores; may be infinite */
    int launched_ranks;        /* that the launcher started on this node, whether in the team or not */
    int launcher_cores;        /* among which it placed them */
} core_view;

/* The view of a team of one. `root` is as in control_group.h. */
void cores_look(const char *root, core_view *view);

/* At least 1. */
int cores_share(const core_view *view);

#endif
