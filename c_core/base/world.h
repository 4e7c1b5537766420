/* Starting MPI for a host that does not, which acefmm_rank does, and ending it. */
#ifndef BASE_WORLD_H
#define BASE_WORLD_H

#include "base/status.h"

/* Something that a rank must tell the others before it ends MPI, whoever started that. */
typedef struct farewell {
    acefmm_status (*say)(void *context);
    void *context;
    struct farewell *next;
} farewell;

/* Not collective. `f` must stay where it is until it has been said. */
acefmm_status farewell_add(farewell *f);

/* Says it now instead, unless it has been said. */
acefmm_status farewell_say(farewell *f);

#endif
