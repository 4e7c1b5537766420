/* The limits that Linux's control groups (cgroups, version 1 or 2) put on this process. */
#ifndef BASE_CONTROL_GROUP_H
#define BASE_CONTROL_GROUP_H

#include <stdint.h>

typedef enum control_resource {
    CONTROL_MEMORY, /* in bytes */
    CONTROL_CORES   /* processor time for each unit of wall time, so perhaps a fraction */
} control_resource;

typedef struct control_limit {
    double amount;  /* infinite if there is no limit */
    uint64_t group; /* the same for those processes of a node that share the amount; 0 if there is no limit */
} control_limit;

/* The tightest limit of the process's group and its ancestors. /proc and /sys are looked for in the folder
   `root`, which is "" but in tests. */
control_limit control_group_limit(const char *root, control_resource resource);

#endif
